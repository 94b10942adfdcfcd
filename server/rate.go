package server

import (
	"errors"
	"fmt"

	"github.com/maypok86/otter/v2"
	"golang.org/x/time/rate"
)

// DefaultRateLimit is how many requests a second one token may make, unless Options say otherwise.
const DefaultRateLimit = 100_000

// maxWrongTokens is how many requests a second may come from one address with a token that is not valid. Each costs a query.
const maxWrongTokens = 100

var errTooMany = errors.New("too many requests")

// limiter gives each key a rate, and a second's worth at once.
type limiter struct {
	perSecond int
	what      string
	buckets   *otter.Cache[string, *rate.Limiter]
}

func newLimiter(perSecond int, what string) *limiter {
	return &limiter{perSecond, what, otter.Must(&otter.Options[string, *rate.Limiter]{MaximumSize: 100_000})}
}

func (l *limiter) take(key string) error {
	bucket, found := l.buckets.GetIfPresent(key)
	if !found {
		bucket, _ = l.buckets.SetIfAbsent(key, rate.NewLimiter(rate.Limit(l.perSecond), l.perSecond))
	}
	return l.refuseUnless(bucket.Allow())
}

func (l *limiter) knows(key string) bool {
	_, found := l.buckets.GetIfPresent(key)
	return found
}

// check refuses a key that has nothing left, and takes nothing.
func (l *limiter) check(key string) error {
	bucket, found := l.buckets.GetIfPresent(key)
	return l.refuseUnless(!found || bucket.Tokens() >= 1)
}

func (l *limiter) refuseUnless(allowed bool) error {
	if allowed {
		return nil
	}
	return fmt.Errorf("%w: the limit is %d a second %s", errTooMany, l.perSecond, l.what)
}
