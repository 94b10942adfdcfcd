package protect

import (
	"math"
	"math/big"
)

// laplace gives the integer z with a chance proportional to exp(-ε|z|). It uses
// only integers, since the gaps in floating-point noise give the true value away.
// The method is that of Canonne, Kamath and Steinke, "The Discrete Gaussian for
// Differential Privacy".
func (r random) laplace(epsilon *big.Rat) *big.Int {
	num, den := epsilon.Num(), epsilon.Denom()
	for {
		// First draw x with a chance proportional to exp(-x/den): its remainder by den, then its quotient.
		x := r.below(den)
		if !r.expChance(x, den) {
			continue
		}
		for r.expChance(one, one) {
			x.Add(x, den)
		}
		x.Quo(x, num)
		if r.coin() {
			return x
		}
		// Zero must not count under both signs.
		if x.Sign() != 0 {
			return x.Neg(x)
		}
	}
}

// expChance is true with the chance exp(-γ), for γ = num/den between 0 and 1.
// In trials with chances γ, γ/2, γ/3…, that is the chance that the first to fail is an odd one.
func (r random) expChance(num, den *big.Int) bool {
	odd := true
	for limit := new(big.Int).Set(den); r.below(limit).Cmp(num) < 0; limit.Add(limit, den) {
		odd = !odd
	}
	return odd
}

// threshold gives the least noisy count T that may be released. A combination
// that only one person has then shows with a chance of
// P(1+z ≥ T) = exp(-ε(T-1)) / (1+exp(-ε)), which must not exceed δ.
func threshold(epsilon, delta *big.Rat) int64 {
	e, _ := epsilon.Float64()
	d, _ := delta.Float64()
	// The margin is far above the error of rounding, which thus can only raise the threshold.
	const margin = 1e-9
	steps := (-math.Log(d) - math.Log1p(math.Exp(-e)) + margin) / e
	return 1 + max(1, int64(math.Ceil(steps)))
}
