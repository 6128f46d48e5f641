package program

import (
	"errors"
	"io"
	"os"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// pipe is our end of one. Closing it frees whoever waits on it.
//
// It stays outside Go's poller and scheduler while answers come quickly, since going through those
// took a fifth of a decision's time.
type pipe struct {
	file *os.File
	raw  syscall.RawConn
}

// newPipe returns a pipe from which we read, or else one to which we write.
func newPipe(reads bool) (ours io.ReadWriteCloser, theirs *os.File, err error) {
	var ends [2]int
	if err := unix.Pipe2(ends[:], unix.O_CLOEXEC); err != nil {
		return nil, nil, os.NewSyscallError("pipe", err)
	}
	if !reads {
		ends[0], ends[1] = ends[1], ends[0]
	}
	// The poller takes only a file that does not block when it is made.
	p := &pipe{file: os.NewFile(uintptr(ends[0]), "pipe")}
	p.raw, err = p.file.SyscallConn()
	return p, os.NewFile(uintptr(ends[1]), "pipe"), errors.Join(err, unix.SetNonblock(ends[0], true))
}

func (p *pipe) Close() error { return p.file.Close() }

func (p *pipe) Read(buffer []byte) (int, error) {
	for patient := false; ; patient = true {
		if err := p.await(unix.POLLIN, patient); err != nil {
			return 0, err
		}
		if n, err := p.file.Read(buffer); !errors.Is(err, unix.EAGAIN) {
			return n, err
		}
	}
}

func (p *pipe) Write(data []byte) (written int, err error) {
	for {
		n, err := p.file.Write(data[written:])
		if written += n; errors.Is(err, unix.EAGAIN) {
			err = p.await(unix.POLLOUT, true)
		}
		if err != nil || written == len(data) {
			return written, err
		}
	}
}

// await waits a while for an event. Its callers find out whether that came, so they need no other error than that of a closed file.
func (p *pipe) await(event int16, patient bool) error {
	return p.raw.Control(func(descriptor uintptr) {
		wanted := [1]unix.PollFd{{Fd: int32(descriptor), Events: event}}
		if patient {
			_, _ = unix.Poll(wanted[:], 100)
			return
		}
		// No other goroutine runs on this thread's processor meanwhile, so it must be short.
		limit := unix.NsecToTimespec(int64(time.Millisecond))
		_, _, _ = unix.RawSyscall6(unix.SYS_PPOLL, uintptr(unsafe.Pointer(&wanted)), 1, uintptr(unsafe.Pointer(&limit)), 0, 0, 0)
	})
}
