package protect

import (
	cryptorand "crypto/rand"
	"encoding/binary"
	"math/big"
	"math/rand/v2"
)

// random draws exact uniform integers from a source, which tests may seed.
type random struct{ *rand.Rand }

func secureRandom() random { return random{rand.New(new(secureSource))} }

// secureSource reads crypto/rand a block at a time.
type secureSource struct {
	block  [512]byte
	unread []byte
}

func (s *secureSource) Uint64() uint64 {
	if len(s.unread) == 0 {
		s.unread = s.block[:]
		cryptorand.Read(s.unread) // It never fails: the program would crash instead.
	}
	n := binary.LittleEndian.Uint64(s.unread)
	s.unread = s.unread[8:]
	return n
}

// below gives each integer from 0 to n-1 with equal chance.
func (r random) below(n *big.Int) *big.Int {
	if n.IsUint64() {
		return new(big.Int).SetUint64(r.Uint64N(n.Uint64()))
	}
	words := (n.BitLen() + 63) / 64
	for {
		var bits []byte
		for range words {
			bits = binary.BigEndian.AppendUint64(bits, r.Uint64())
		}
		draw := new(big.Int).SetBytes(bits)
		if draw.Rsh(draw, uint(64*words-n.BitLen())).Cmp(n) < 0 {
			return draw
		}
	}
}

// offset gives each integer from -bound to bound but 0 with equal chance.
func (r random) offset(bound *big.Int) *big.Int {
	size := r.below(bound)
	size.Add(size, one)
	if r.coin() {
		size.Neg(size)
	}
	return size
}

func (r random) coin() bool { return r.Uint64()&1 == 1 }

// one must never be written to.
var one = big.NewInt(1)
