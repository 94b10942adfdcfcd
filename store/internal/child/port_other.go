//go:build !linux

package child

import (
	"fmt"
	"net"
)

// ReservePort picks a free port of 127.0.0.1 for a child to listen on. Only
// Linux can hold it meanwhile, so here another process may take it first.
func ReservePort() (port int, release func(), err error) {
	listener, err := net.Listen("tcp4", "127.0.0.1:0")
	if err != nil {
		return 0, nil, fmt.Errorf("finding a free port: %w", err)
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port, func() {}, nil
}
