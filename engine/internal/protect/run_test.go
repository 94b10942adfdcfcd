package protect

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
)

var rowMethods = []string{encryption, tupleEncryption, tokenization, hashing, suppression, distortion, generalization, drop}

func TestEachRowIsEmittedBeforeTheNextIsRead(t *testing.T) {
	env := Environment{Keys: newKeys(t, "default")}
	for _, method := range rowMethods {
		ctx, cancel := context.WithCancel(t.Context())
		read, emitted := 0, 0
		next := func() ([]string, error) { read++; return []string{"x", "y"}, nil }
		emit := func([]string) error {
			if emitted++; emitted == 3 {
				cancel()
			}
			return nil
		}
		_, err := Run(ctx, steps(t, method+": a"), []string{"a", "b"}, next, emit, env)
		cancel()
		if !errors.Is(err, context.Canceled) || read != 3 {
			t.Errorf("%s: read %d rows, then %v", method, read, err)
		}
	}
}

func TestNoFailureLetsAValueOut(t *testing.T) {
	const secret = "Rumpelstiltskin"
	keys := newKeys(t, "default")
	good := gridOf("a,b", secret+",1", secret+"2,1")
	failures := map[string]grid{
		"encrypt: a":                                     append(good[:3:3], []string{strings.Repeat(secret, 60_000), "1"}),
		"encrypt(absent): a":                             good,
		"kanonymity(3, quasi-identifier=a)":              good,
		"ldiversity(2, quasi-identifier=a, sensitive=b)": good,
		"ldiversity(2, quasi-identifier=b, sensitive=a); suppression(first=1): a": good,
	}
	for _, method := range append([]string{"kanonymity(2, quasi-identifier=a)", "differential-privacy(1, 0.5)"}, rowMethods...) {
		failures[method+": a "] = append(good[:3:3], []string{secret})
	}
	for text, in := range failures {
		out, report, err := tryRun(t, text, in, keys)
		if err == nil || report != (Report{}) || strings.Contains(fmt.Sprintf("%q %v %#v", out, err, err), secret) {
			t.Errorf("%s: got %.40q, %+v, %v", text, out, report, err)
		}
	}
}
