package detect

import (
	"sync"

	"golang.org/x/text/language"
	"golang.org/x/text/language/display"
)

type countryList struct{ names, codes set }

var countries = sync.OnceValue(func() countryList {
	list := countryList{
		names: wordSet(`usa unitedstatesofamerica uk greatbritain england scotland wales holland czechrepublic turkiye hongkong`),
		codes: set{"UK": true},
	}
	dictionaries := []*display.Dictionary{
		display.English, display.German, display.French, display.Italian, display.Spanish, display.Portuguese, display.Dutch,
	}
	for first := 'A'; first <= 'Z'; first++ {
		for second := 'A'; second <= 'Z'; second++ {
			region, err := language.ParseRegion(string([]rune{first, second}))
			if err != nil || !region.IsCountry() || display.English.Regions().Name(region) == "" {
				continue
			}
			list.codes[region.String()], list.codes[region.ISO3()] = true, true
			for _, dictionary := range dictionaries {
				list.names[foldWord(dictionary.Regions().Name(region))] = true
			}
		}
	}
	delete(list.names, "")
	return list
})

func isCountryName(cell string) bool { return countries().names[foldWord(cell)] }

func isCountryCode(cell string) bool { return countries().codes[cell] }

func mayBeCountry(cell string) bool { return isCountryCode(cell) || (isLabel(cell) && !hasDigit(cell)) }
