package metapolicy

import "testing"

func FuzzRead(f *testing.F) {
	f.Add(`[{"privacy_acr": "GDPR", "area": "Europe", "dwt_associations": {"Date of birth": ["Suppression", "K-based hashing"]}}]`)
	f.Fuzz(func(t *testing.T, content string) {
		regulation, err := Read([]byte(content), "gdpr")
		for semanticType, methods := range regulation.Methods {
			if err != nil || len(methods) == 0 || methods[0] == "" {
				t.Errorf("%q gives %q for %q (%v)", content, methods, semanticType, err)
			}
		}
	})
}
