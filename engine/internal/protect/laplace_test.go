package protect

import (
	"math"
	"math/big"
	"testing"
)

// tail is the exact chance that discrete Laplace noise is at least z.
func tail(epsilon float64, z int64) float64 {
	if z <= 0 {
		return 1 - tail(epsilon, 1-z)
	}
	return math.Exp(-epsilon*float64(z)) / (1 + math.Exp(-epsilon))
}

func TestNoiseHasItsExactDistribution(t *testing.T) {
	const draws = 20_000
	// The last ε has a denominator of more than 64 bits.
	for _, text := range []string{"1", "0.3", "2.5", "0.6931471805599453094172321"} {
		exact, _ := new(big.Rat).SetString(text)
		epsilon, _ := exact.Float64()
		// The two outer bins take the tails.
		edge := int64(6 / epsilon)
		seen := map[int64]float64{}
		r := seeded(7)
		for range draws {
			seen[min(max(r.laplace(exact).Int64(), -edge), edge)]++
		}
		var chiSquare float64
		for z := -edge; z <= edge; z++ {
			chance := tail(epsilon, z) - tail(epsilon, z+1)
			if z == edge || z == -edge {
				chance = tail(epsilon, edge)
			}
			excess := seen[z] - draws*chance
			chiSquare += excess * excess / (draws * chance)
		}
		if freedom := float64(2 * edge); chiSquare > freedom+4*math.Sqrt(2*freedom) {
			t.Errorf("ε = %s: χ² is %.1f with %v degrees of freedom", text, chiSquare, freedom)
		}
	}
}

func TestThresholdIsTheLeastThatMeetsDelta(t *testing.T) {
	for _, epsilon := range []float64{1e-6, 0.01, 0.5, 1, 3, 100} {
		for _, delta := range []float64{1e-100, 1e-9, 1e-5, 0.01, 0.5} {
			least := threshold(new(big.Rat).SetFloat64(epsilon), new(big.Rat).SetFloat64(delta))
			if tail(epsilon, least-1) > delta || (least > 2 && tail(epsilon, least-2) < delta*(1-1e-8)) {
				t.Errorf("ε = %v, δ = %v: the threshold is %d", epsilon, delta, least)
			}
		}
	}
}

func TestSecureSourceDoesNotRepeatItsBlock(t *testing.T) {
	r, seen := secureRandom(), map[uint64]bool{}
	for range 1000 {
		seen[r.Uint64()] = true
	}
	if len(seen) != 1000 {
		t.Errorf("%d of 1000 draws differ", len(seen))
	}
}
