package origin

import "testing"

func TestWithin(t *testing.T) {
	for _, c := range [][3]string{
		{"mycompany.com", "mycompany.com", "true"},
		{"PC7.MyCompany.com.", "mycompany.com", "true"},
		{"evilmycompany.com", "mycompany.com", "false"},
		{"mycompany.com.evil.org", "mycompany.com", "false"},
		{"a.xn--mnchen-3ya.de", "münchen.de", "true"},
		{"evil.org/.mycompany.com", "mycompany.com", "unknown"},
		{"mycompany.com:443", "mycompany.com", "unknown"},
		{"", "mycompany.com", "unknown"},
		{"10.1.2.3", "mycompany.com", "unknown"},
		{"0x0a.1.2.3", "mycompany.com", "unknown"},
		{"mycompany.com", "10.0.0.0/8", "unknown"},
		{"010.1.2.3", "10.0.0.0/8", "unknown"},
		{"10.1.2.3", "10.0.0.0/8", "true"},
		{"::ffff:10.1.2.3", "10.0.0.0/8", "true"},
		{"10.1.2.3", "::ffff:10.0.0.0/104", "true"},
		{"11.1.2.3", "10.0.0.0/8", "false"},
		{"10.1.2.3", "10.1.2.3", "true"},
		{"fe80::1%eth0", "fe80::/10", "true"},
	} {
		got := "unknown"
		if within, known := Within(c[0], c[1]); known {
			got = map[bool]string{true: "true", false: "false"}[within]
		}
		if got != c[2] {
			t.Errorf("%q in %q is %s, want %s", c[0], c[1], got, c[2])
		}
	}
}
