package engine

import (
	"cmp"

	"example.com/tessera/engine/internal/lookup"
)

// Page asks for a part of a list.
type Page struct {
	Offset int `json:"offset,omitempty"`
	// Limit is 100 by default, and at most 1,000.
	Limit int `json:"limit,omitempty"`
}

// List is a part of a list.
type List[T any] struct {
	Items []T `json:"items"`
	// Total counts the whole list, and Next is the Offset of the next part if there is one.
	Total    int    `json:"total"`
	Next     int    `json:"next,omitempty"`
	Revision string `json:"revision"`
}

const defaultPage, maxPage = 100, 1000

func (c *requestCheck) page(p Page) {
	if p.Offset < 0 {
		c.refuse("offset", codeBadValue, "an offset is not negative")
	}
	if p.Limit < 0 || p.Limit > maxPage {
		c.refuse("limit", codeBadValue, "a limit is from 1 to %d", maxPage)
	}
}

func pageOf[T any](all []T, p Page, session *lookup.Session) List[T] {
	start := min(p.Offset, len(all))
	end := min(start+cmp.Or(p.Limit, defaultPage), len(all))
	list := List[T]{Items: append([]T{}, all[start:end]...), Total: len(all), Revision: string(session.Revision)}
	if end < len(all) {
		list.Next = end
	}
	return list
}

func mapPage[A, B any](page List[A], change func(A) (B, error)) (_ List[B], err error) {
	list := List[B]{Items: make([]B, len(page.Items)), Total: page.Total, Next: page.Next, Revision: page.Revision}
	for i := 0; i < len(page.Items) && err == nil; i++ {
		list.Items[i], err = change(page.Items[i])
	}
	return list, err
}
