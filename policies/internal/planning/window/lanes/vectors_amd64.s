#include "go_asm.h"
#include "textflag.h"

// Each function does what its twin in portable.go does. A row is 64 bytes, and two registers.
// DI points to the rows, R8 to the slots and SI to the present step.

// ROW turns the number of a row into its offset from DI.
#define ROW(number, reg) MOVWLZX number, reg; SHLL $6, reg

// BOUNDS sets R9 to the first step to be timed and R10 to the end of the steps, from their numbers.
#define BOUNDS SHLQ $4, R9; ADDQ SI, R9; SHLQ $4, R10; ADDQ SI, R10

// TAKE_SLOT puts the step in its slot, whose number it leaves in AX. It leaves the slot's earlier
// end in BX, and its earlier family in CX.
#define TAKE_SLOT \
	MOVWLZX Step_Slot(SI), AX; \
	MOVWLZX Slot_End(R8)(AX*4), BX; \
	MOVWLZX Slot_Family(R8)(AX*4), CX; \
	MOVWLZX Step_Family(SI), DX; \
	TESTL   DX, DX; \
	CMOVLEQ CX, DX; \
	MOVW    DX, Slot_Family(R8)(AX*4); \
	MOVWLZX Step_End(SI), DX; \
	MOVW    DX, Slot_End(R8)(AX*4)

// SET_UP follows TAKE_SLOT. It looks the setup up at R11, and leaves it in CX and at R12.
#define SET_UP \
	ADDL Step_Setups(SI), CX; \
	MOVL (R11)(CX*4), CX; \
	MOVL CX, (R12)(DX*4)

// START sets Y0 and Y1 to the later of the row numbered BX and the step's Before.
#define START \
	SHLL    $6, BX; \
	VMOVDQU (DI)(BX*1), Y0; \
	VMOVDQU 32(DI)(BX*1), Y1; \
	ROW(Step_Before(SI), BX); \
	VPMAXSD (DI)(BX*1), Y0, Y0; \
	VPMAXSD 32(DI)(BX*1), Y1, Y1

// FINISH adds the step's time to Y0 and Y1, and stores them in the row numbered DX.
#define FINISH \
	ROW(Step_Time(SI), BX); \
	VPADDD  (DI)(BX*1), Y0, Y0; \
	VPADDD  32(DI)(BX*1), Y1, Y1; \
	SHLL    $6, DX; \
	VMOVDQU Y0, (DI)(DX*1); \
	VMOVDQU Y1, 32(DI)(DX*1)

// func timePlainly(s *Shop, f *Futures, steps []Step, from int)
TEXT ·timePlainly(SB), NOSPLIT, $0-48
	MOVQ s+0(FP), AX
	MOVQ Shop_slots(AX), R8
	MOVQ f+8(FP), AX
	MOVQ Futures_Rows(AX), DI
	MOVQ steps_base+16(FP), SI
	MOVQ steps_len+24(FP), R10
	MOVQ from+40(FP), R9
	BOUNDS
	JMP  skipped

skip:
	MOVWLZX Step_Slot(SI), AX
	MOVWLZX Step_End(SI), DX
	MOVL    DX, (R8)(AX*4)
	ADDQ    $Step__size, SI

skipped:
	CMPQ SI, R9
	JB   skip
	JMP  timed

	PCALIGN $32

time:
	// Without setups all families are 0, so that a slot can be read and written whole.
	MOVWLZX Step_Slot(SI), AX
	MOVL    (R8)(AX*4), BX
	MOVWLZX Step_End(SI), DX
	MOVL    DX, (R8)(AX*4)
	START
	FINISH
	ADDQ    $Step__size, SI

timed:
	CMPQ SI, R10
	JB   time
	VZEROUPPER
	RET

// func timeWithSetups(s *Shop, f *Futures, steps []Step, from int)
TEXT ·timeWithSetups(SB), NOSPLIT, $0-48
	MOVQ s+0(FP), AX
	MOVQ Shop_slots(AX), R8
	MOVQ Shop_Setups(AX), R11
	MOVQ f+8(FP), AX
	MOVQ Futures_Rows(AX), DI
	MOVQ Futures_Setup(AX), R12
	MOVQ steps_base+16(FP), SI
	MOVQ steps_len+24(FP), R10
	MOVQ from+40(FP), R9
	BOUNDS
	JMP  skipped

skip:
	TAKE_SLOT
	ADDQ $Step__size, SI

skipped:
	CMPQ SI, R9
	JB   skip
	JMP  timed

	PCALIGN $32

time:
	TAKE_SLOT
	SET_UP
	VMOVD        CX, X2
	VPBROADCASTD X2, Y2
	START
	VPADDD       Y2, Y0, Y0
	VPADDD       Y2, Y1, Y1
	FINISH
	ADDQ         $Step__size, SI

timed:
	CMPQ SI, R10
	JB   time
	VZEROUPPER
	RET

// CROSS delays the starts in one register by the stop that ends at Y9, in the lanes of a mask.
// Y8 is where the stop begins, or 0 if the step cannot pause.
#define CROSS(start, mask) \
	VPMAXSD Y8, start, Y12; \
	VPSUBD  Y12, Y9, Y12; \
	VPMAXSD Y13, Y12, Y12; \
	VPAND   mask, Y12, Y12; \
	VPADDD  Y12, start, start

// func timeWithStops(s *Shop, f *Futures, steps []Step, from int)
TEXT ·timeWithStops(SB), NOSPLIT, $0-48
	MOVQ  s+0(FP), R13
	MOVQ  Shop_slots(R13), R8
	MOVQ  Shop_Setups(R13), R11
	MOVQ  f+8(FP), AX
	MOVQ  Futures_Rows(AX), DI
	MOVQ  Futures_Setup(AX), R12
	MOVQ  steps_base+16(FP), SI
	MOVQ  steps_len+24(FP), R10
	MOVQ  from+40(FP), R9
	VPXOR Y13, Y13, Y13
	BOUNDS
	JMP   skipped

skip:
	TAKE_SLOT
	ADDQ $Step__size, SI

skipped:
	CMPQ SI, R9
	JB   skip
	MOVQ Shop_Stops(R13), R9
	JMP  timed

time:
	TAKE_SLOT
	SET_UP
	VMOVD        CX, X2
	VPBROADCASTD X2, Y2
	START

	// Y4 and Y5 are the length that must not reach into a stop, and Y6 is the mask of a pause.
	MOVWLZX      Step_Time(SI), BX
	SHLQ         $4, BX
	ADDQ         Shop_AtStop(R13), BX
	ANDL         AtStop_setupMask(BX), CX
	ADDL         AtStop_fit(BX), CX
	VMOVD        CX, X3
	VPBROADCASTD X3, Y3
	VPBROADCASTD AtStop_timeMask(BX), Y5
	VPBROADCASTD AtStop_pauseMask(BX), Y6
	ROW(Step_Time(SI), BX)
	VPAND        (DI)(BX*1), Y5, Y4
	VPAND        32(DI)(BX*1), Y5, Y5
	VPADDD       Y3, Y4, Y4
	VPADDD       Y3, Y5, Y5

	// CX passes the stops that are over in all lanes.
	MOVQ    Shop_nextStop(R13), BX
	LEAQ    (BX)(AX*4), AX
	MOVL    (AX), CX
	VPMINSD Y0, Y1, Y3
	DECQ    CX

over:
	INCQ         CX
	VPBROADCASTD Stop_To(R9)(CX*8), Y9
	VPCMPGTD     Y3, Y9, Y9
	VTESTPS      Y9, Y9
	JEQ          over
	MOVL         CX, (AX)
	JMP          reaches

cross:
	VPAND        Y6, Y8, Y8
	VPBROADCASTD Stop_To(R9)(CX*8), Y9
	CROSS(Y0, Y10)
	CROSS(Y1, Y11)
	INCQ         CX

reaches:
	VPBROADCASTD Stop_From(R9)(CX*8), Y8
	VPADDD       Y4, Y0, Y10
	VPADDD       Y5, Y1, Y11
	VPCMPGTD     Y8, Y10, Y10
	VPCMPGTD     Y8, Y11, Y11
	VPOR         Y10, Y11, Y12
	VTESTPS      Y12, Y12
	JNE          cross

	VPADDD Y2, Y0, Y0
	VPADDD Y2, Y1, Y1
	FINISH
	ADDQ   $Step__size, SI

timed:
	CMPQ SI, R10
	JB   time
	VZEROUPPER
	RET

// DELAY does half a row. AX, BX, CX, DX and R13 are the offsets of the limit, of After, of the end, of
// the time and of Late. Y2 is the setup and Y3 the rate.
#define DELAY(half, costs) \
	VMOVDQU   half(DI)(AX*1), Y0; \
	VPMINSD   half(DI)(BX*1), Y0, Y0; \
	VPMAXSD   half(DI)(CX*1), Y0, Y0; \
	VPADDD    half(DI)(DX*1), Y2, Y1; \
	VPSUBD    Y1, Y0, Y0; \
	VMOVDQU   Y0, half(DI)(R13*1); \
	VCVTDQ2PS Y0, Y0; \
	VMULPS    Y3, Y0, Y0; \
	VSUBPS    Y0, costs, costs

// func delay(s *Shop, f *Futures, steps []Step, costs *Costs)
TEXT ·delay(SB), NOSPLIT, $0-48
	MOVQ    s+0(FP), AX
	MOVQ    Shop_limits(AX), R8
	MOVQ    Shop_Holds(AX), R11
	MOVQ    f+8(FP), AX
	MOVQ    Futures_Rows(AX), DI
	MOVQ    Futures_Setup(AX), R12
	MOVQ    steps_base+16(FP), R10
	MOVQ    steps_len+24(FP), SI
	SHLQ    $4, SI
	ADDQ    R10, SI
	MOVQ    costs+40(FP), R9
	VMOVUPS (R9), Y6
	VMOVUPS 32(R9), Y7
	JMP     delayed

step:
	SUBQ         $Step__size, SI
	MOVWLZX      Step_End(SI), CX
	VPBROADCASTD (R12)(CX*4), Y2
	VBROADCASTSS Hold_Rate(R11)(CX*8), Y3
	MOVWLZX      Hold_Late(R11)(CX*8), R13
	ROW(Hold_After(R11)(CX*8), BX)
	MOVWLZX      Step_Slot(SI), DX
	ROW((R8)(DX*2), AX)
	MOVW         R13, (R8)(DX*2)
	ROW(Step_Time(SI), DX)
	SHLL         $6, CX
	SHLL         $6, R13
	DELAY(0, Y6)
	DELAY(32, Y7)

delayed:
	CMPQ    SI, R10
	JA      step
	VMOVUPS Y6, (R9)
	VMOVUPS Y7, 32(R9)
	VZEROUPPER
	RET

// HALF_TERM prices half of the row at AX. Y8 to Y11 are the term's target, ramp, rise and slope. Y12 is one half.
#define HALF_TERM(half, past, ramp) \
	VPMAXSD   half(DI)(AX*1), Y8, past; \
	VPSUBD    Y8, past, past; \
	VCVTDQ2PS past, past; \
	VMINPS    Y9, past, ramp; \
	VMULPS    Y12, ramp, Y14; \
	VSUBPS    Y14, past, past; \
	VMULPS    Y11, past, past; \
	VADDPS    Y10, past, past; \
	VMULPS    ramp, past, past

// TERM leaves the cost of the term at SI in Y0 and Y1, and goes on to the next.
#define TERM \
	MOVL         Term_Slot(SI), AX; \
	ROW(Slot_End(R8)(AX*4), AX); \
	VPBROADCASTD Term_Target(SI), Y8; \
	VBROADCASTSS Term_Ramp(SI), Y9; \
	VBROADCASTSS Term_Rise(SI), Y10; \
	VBROADCASTSS Term_Slope(SI), Y11; \
	HALF_TERM(0, Y0, Y2); \
	HALF_TERM(32, Y1, Y3); \
	ADDQ         $Term__size, SI

// func charge(s *Shop, f *Futures, costs *Costs) float32
TEXT ·charge(SB), NOSPLIT, $0-28
	MOVQ         s+0(FP), R13
	MOVQ         Shop_slots(R13), R8
	MOVQ         f+8(FP), AX
	MOVQ         Futures_Rows(AX), DI
	MOVL         $0x3f000000, AX // 0.5
	VMOVD        AX, X12
	VPBROADCASTD X12, Y12
	VXORPS       Y6, Y6, Y6
	VXORPS       Y7, Y7, Y7
	MOVQ         Shop_Worst(R13), SI
	MOVQ         (Shop_Worst+8)(R13), CX
	JMP          worsened

worsen:
	TERM
	VMAXPS Y0, Y6, Y6
	VMAXPS Y1, Y7, Y7

worsened:
	DECQ   CX
	JGE    worsen
	MOVQ   costs+16(FP), AX
	VADDPS (AX), Y6, Y6
	VADDPS 32(AX), Y7, Y7
	MOVQ   Shop_Summed(R13), SI
	MOVQ   (Shop_Summed+8)(R13), CX
	JMP    summed

sum:
	TERM
	VADDPS Y0, Y6, Y6
	VADDPS Y1, Y7, Y7

summed:
	DECQ CX
	JGE  sum
	MOVQ Shop_Rates(R13), SI
	MOVQ (Shop_Rates+8)(R13), CX
	JMP  rated

rate:
	MOVL         Rate_Slot(SI), AX
	ROW(Slot_End(R8)(AX*4), AX)
	VBROADCASTSS Rate_Cost(SI), Y8
	VCVTDQ2PS    (DI)(AX*1), Y0
	VCVTDQ2PS    32(DI)(AX*1), Y1
	VMULPS       Y8, Y0, Y0
	VMULPS       Y8, Y1, Y1
	VADDPS       Y0, Y6, Y6
	VADDPS       Y1, Y7, Y7
	ADDQ         $Rate__size, SI

rated:
	DECQ         CX
	JGE          rate
	VADDPS       Y7, Y6, Y6
	VEXTRACTF128 $1, Y6, X7
	VADDPS       X7, X6, X6
	VMOVHLPS     X6, X6, X7
	VADDPS       X7, X6, X6
	VMOVSHDUP    X6, X7
	VADDSS       X7, X6, X6
	VMOVSS       X6, ret+24(FP)
	VZEROUPPER
	RET
