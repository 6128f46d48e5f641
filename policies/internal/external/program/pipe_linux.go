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
// costs a thread switch for each.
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
	n, err := p.transfer(unix.SYS_READ, unix.POLLIN, buffer)
	if n == 0 && err == nil {
		err = io.EOF
	}
	return n, err
}

func (p *pipe) Write(data []byte) (written int, err error) {
	for n := 0; written < len(data) && err == nil; written += n {
		n, err = p.transfer(unix.SYS_WRITE, unix.POLLOUT, data[written:])
	}
	return written, err
}

// transfer reads or writes once, when the pipe is ready for that. A failed poll shows in the call after it.
func (p *pipe) transfer(call uintptr, ready int16, data []byte) (int, error) {
	count, errno := uintptr(0), unix.EAGAIN
	for patient := false; errno == unix.EAGAIN || errno == unix.EINTR; patient = true {
		err := p.raw.Control(func(descriptor uintptr) {
			wanted := [1]unix.PollFd{{Fd: int32(descriptor), Events: ready}}
			if patient {
				_, _ = unix.Poll(wanted[:], 100) // then see whether it has been closed
			} else if call == unix.SYS_READ {
				// A raw call keeps other goroutines from this processor, so it must be short.
				limit := unix.NsecToTimespec(int64(time.Millisecond))
				_, _, _ = unix.RawSyscall6(unix.SYS_PPOLL, uintptr(unsafe.Pointer(&wanted)), 1, uintptr(unsafe.Pointer(&limit)), 0, 0, 0)
			}
			count, _, errno = unix.RawSyscall(call, descriptor, uintptr(unsafe.Pointer(&data[0])), uintptr(len(data)))
		})
		if err != nil {
			return 0, err
		}
	}
	if errno != 0 {
		return 0, errno
	}
	return int(count), nil
}
