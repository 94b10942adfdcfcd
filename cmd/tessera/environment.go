package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"
)

// rivals are flags that exclude each other. One on the command line wins over the other's variable.
var rivals = map[string]string{"load": "server", "server": "load", "store": "data-dir", "data-dir": "store"}

// applyEnvironment gives each flag that was left out the value of its TESSERA_ variable.
func applyEnvironment(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		variable := "TESSERA_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		text := os.Getenv(variable)
		if text == "" || flag.Changed || flags.Changed(rivals[flag.Name]) {
			return
		}
		values := []string{text}
		if _, isList := flag.Value.(pflag.SliceValue); isList && flag.Name != "load" {
			values = strings.Split(text, ",")
		} else if isList {
			values = filepath.SplitList(text)
		}
		for _, value := range values {
			if flag.Value.Set(value) != nil {
				err = errors.Join(err, fmt.Errorf("%s is %q, which is no %s", variable, text, flag.Value.Type()))
			}
		}
	})
	return err
}
