package sql

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"
)

func TestEquivalentsAreAllTextsWithThatNFC(t *testing.T) {
	// Every character that can be part of a form of a text of these is among them.
	alphabet := []string{"", "e", "\u0302", "\u0323", "\u00ea", "\u1eb9", "\u1ec7", "K", "\u212a"}
	forms := map[string][]string{}
	for _, a := range alphabet {
		for _, b := range alphabet {
			for _, c := range alphabet {
				for _, d := range alphabet {
					text := a + b + c + d
					forms[norm.NFC.String(text)] = append(forms[norm.NFC.String(text)], text)
				}
			}
		}
	}
	for text, want := range forms {
		got := equivalents(text)
		for _, form := range want {
			if !slices.Contains(got, form) {
				t.Fatalf("the forms of %+q lack %+q", text, form)
			}
		}
		for _, form := range got {
			if norm.NFC.String(form) != text {
				t.Fatalf("%+q is no form of %+q", form, text)
			}
		}
	}
}

func TestTooManyEquivalentsGiveTheNormalForms(t *testing.T) {
	want := []string{strings.Repeat("\u00e9", 100), strings.Repeat("e\u0301", 100)}
	if got := equivalents(want[0]); !slices.Equal(got, want) {
		t.Errorf("got %d forms", len(got))
	}
}
