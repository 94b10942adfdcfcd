package child

import (
	"fmt"
	"sync"
	"syscall"
)

// ReservePort picks a free port of 127.0.0.1 for a child to listen on. Until
// release, the kernel gives it to nobody who asks for any free port, even while
// the child is down: a socket stays bound to it without listening, which does
// not hinder a server that binds with SO_REUSEADDR.
func ReservePort() (port int, release func(), err error) {
	socket, err := syscall.Socket(syscall.AF_INET, syscall.SOCK_STREAM|syscall.SOCK_CLOEXEC, 0)
	if err != nil {
		return 0, nil, fmt.Errorf("finding a free port: %w", err)
	}
	release = sync.OnceFunc(func() { _ = syscall.Close(socket) })
	port, err = bindShared(socket)
	if err != nil {
		release()
		return 0, nil, fmt.Errorf("finding a free port: %w", err)
	}
	return port, release, nil
}

func bindShared(socket int) (port int, err error) {
	if err := syscall.Bind(socket, &syscall.SockaddrInet4{Addr: [4]byte{127, 0, 0, 1}}); err != nil {
		return 0, err
	}
	if err := syscall.SetsockoptInt(socket, syscall.SOL_SOCKET, syscall.SO_REUSEADDR, 1); err != nil {
		return 0, err
	}
	bound, err := syscall.Getsockname(socket)
	if err != nil {
		return 0, err
	}
	return bound.(*syscall.SockaddrInet4).Port, nil
}
