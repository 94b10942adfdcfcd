package child

import (
	"net"
	"strconv"
	"testing"
)

func TestReservedPortServesOneListenerAfterAnother(t *testing.T) {
	port, release, err := ReservePort()
	if err != nil {
		t.Fatal(err)
	}
	defer release()
	address := "127.0.0.1:" + strconv.Itoa(port)
	for range 2 {
		// A client must be refused at once, not left waiting, while the child is down.
		if connection, err := net.Dial("tcp", address); err == nil {
			connection.Close()
			t.Fatal("the reservation accepts connections")
		}
		listener, err := net.Listen("tcp", address)
		if err != nil {
			t.Fatal(err)
		}
		listener.Close()
	}
}
