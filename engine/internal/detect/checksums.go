package detect

import (
	"regexp"
	"strings"
)

var (
	// cardForm has the networks' prefixes and lengths: Luhn alone would also pass an IMEI.
	cardForm       = regexp.MustCompile(`^(4\d{12}|3[0689]\d{12}|3[47]\d{13}|(2[2-7]|35|[4-6]\d)\d{14}(\d{3})?)$`)
	maskedCardForm = regexp.MustCompile(`^[\dXx*•]{12,19}$`)
	ibanForm       = regexp.MustCompile(`^[A-Z]{2}\d\d[A-Z\d]{11,30}$`)
	ungrouper      = strings.NewReplacer(" ", "", "-", "")
)

func mayBeCardNumber(cell string) bool { return maskedCardForm.MatchString(ungrouper.Replace(cell)) }

func isCardNumber(cell string) bool {
	digits := ungrouper.Replace(cell)
	if !cardForm.MatchString(digits) {
		return false
	}
	sum := 0
	for i := range len(digits) {
		digit := int(digits[len(digits)-1-i] - '0')
		if i%2 == 1 {
			digit = digit*2%10 + digit/5
		}
		sum += digit
	}
	return sum%10 == 0
}

func mayBeIBAN(cell string) bool {
	return ibanForm.MatchString(strings.ToUpper(ungrouper.Replace(cell)))
}

func isIBAN(cell string) bool {
	if !mayBeIBAN(cell) {
		return false
	}
	iban := strings.ToUpper(ungrouper.Replace(cell))
	remainder := 0
	for _, c := range iban[4:] + iban[:4] {
		if c <= '9' {
			remainder = (remainder*10 + int(c-'0')) % 97
		} else {
			remainder = (remainder*100 + int(c-'A') + 10) % 97
		}
	}
	return remainder == 1
}
