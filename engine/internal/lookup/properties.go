package lookup

import (
	"encoding/binary"
	"iter"
	"maps"
	"slices"

	"example.com/tessera/engine/internal/evaluate"
	"example.com/tessera/engine/policy"
)

// Properties are those of a thing, packed into one string. As maps, those of
// 100,000 subjects take five times the memory, all of which the collector must walk.
type Properties struct {
	// packed has, for each value, a mark and three texts with their lengths: its property's name, its text and its IRI.
	packed string
}

const unreadableMark = 1

func pack(properties evaluate.Properties) Properties {
	var packed []byte
	for _, name := range slices.Sorted(maps.Keys(properties)) {
		for _, value := range sortedValues(properties[name]) {
			if packed = append(packed, 0); value.Unreadable {
				packed[len(packed)-1] = unreadableMark
			}
			for _, text := range [...]string{name, value.Text, value.IRI} {
				packed = append(binary.AppendUvarint(packed, uint64(len(text))), text...)
			}
		}
	}
	return Properties{string(packed)}
}

func (p *Properties) each() iter.Seq2[string, policy.Value] {
	return func(yield func(string, policy.Value) bool) {
		for rest := p.packed; rest != ""; {
			var texts [3]string
			mark := rest[0]
			rest = rest[1:]
			for i := range texts {
				length, size := binary.Uvarint([]byte(rest[:min(len(rest), binary.MaxVarintLen64)]))
				texts[i], rest = rest[size:size+int(length)], rest[size+int(length):]
			}
			if !yield(texts[0], policy.Value{Text: texts[1], IRI: texts[2], Unreadable: mark == unreadableMark}) {
				return
			}
		}
	}
}

// Values returns those of one property, in order.
func (p *Properties) Values(name string) (values []policy.Value) {
	for property, value := range p.each() {
		if property == name {
			values = append(values, value)
		}
	}
	return values
}

// All returns a map that the caller may change.
func (p *Properties) All() evaluate.Properties {
	all := evaluate.Properties{}
	for name, value := range p.each() {
		all[name] = append(all[name], value)
	}
	return all
}
