package main

import (
	"net"
	"slices"
	"time"
)

const (
	// A client must take each piece of an answer within writePatience.
	writePiece    = 256 << 10
	writePatience = 30 * time.Second
)

// impatientListener drops a client that stops reading. The server's own WriteTimeout would also cut off a long answer that flows.
type impatientListener struct{ net.Listener }

func (l impatientListener) Accept() (net.Conn, error) {
	connection, err := l.Listener.Accept()
	if tcp, isTCP := connection.(*net.TCPConn); isTCP {
		return impatientConn{tcp, tcp}, nil
	}
	return connection, err
}

// impatientConn keeps CloseWrite, with which the server gets a refusal to a client that is still sending.
type impatientConn struct {
	net.Conn
	tcp *net.TCPConn
}

func (c impatientConn) CloseWrite() error { return c.tcp.CloseWrite() }

func (c impatientConn) Write(p []byte) (written int, err error) {
	for piece := range slices.Chunk(p, writePiece) {
		_ = c.SetWriteDeadline(time.Now().Add(writePatience)) // Write fails too if the connection is gone
		n, err := c.Conn.Write(piece)
		if written += n; err != nil {
			return written, err
		}
	}
	return written, nil
}
