package main

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"example.com/tessera/engine"
)

type tokenFlags struct{ serverFlags }

func tokenCommand() *cobra.Command {
	var f tokenFlags
	command := group("token", "Make, list and revoke the tokens of a server", f.create(), f.list(), f.revoke())
	f.add(command.PersistentFlags())
	return command
}

func (f *tokenFlags) create() *cobra.Command {
	var role, expires string
	command := &cobra.Command{
		Use:     "create SUBJECT --role ROLE",
		Short:   "Make a token, and print it this one time",
		Example: "  tessera token create Anna --role consumer --expires 30d",
		Args:    arguments(1, 1),
		RunE: func(command *cobra.Command, args []string) (err error) {
			if role == "" {
				return errors.New("give a --role: admin, owner, editor, enforcer or consumer")
			}
			wanted := map[string]any{"subject": args[0], "role": role}
			if expires != "" {
				if wanted["expires_at"], err = readExpiry(expires); err != nil {
					return err
				}
			}
			var token engine.Token
			if err := f.server.call(command.Context(), http.MethodPost, "/v1/tokens", wanted, &token); err != nil || f.asJSON {
				return printJSONUnless(err, token)
			}
			printf(os.Stderr, "made the token %s for %s as %s; it is not shown again\n", token.ID, token.Subject, string(token.Role))
			if token.SubjectIRI == "" && token.Role == engine.Consumer {
				printf(os.Stderr, "warning: the market has no subject %s, so its requests are denied until the admin declares one\n", token.Subject)
			}
			printf(os.Stdout, "%s\n", token.Secret)
			return nil
		},
	}
	command.Flags().StringVar(&role, "role", "", "admin, owner, editor, enforcer or consumer")
	command.Flags().StringVar(&expires, "expires", "", "`when` it ends: after 12h or 30d, or at 2030-01-01 (default never)")
	return command
}

func readExpiry(text string) (time.Time, error) {
	if days, err := strconv.ParseUint(strings.TrimSuffix(text, "d"), 10, 20); err == nil && strings.HasSuffix(text, "d") {
		return time.Now().AddDate(0, 0, int(days)), nil
	}
	if duration, err := time.ParseDuration(text); err == nil {
		return time.Now().Add(duration), nil
	}
	for _, layout := range []string{time.RFC3339, time.DateOnly} {
		if at, err := time.Parse(layout, text); err == nil {
			return at, nil
		}
	}
	return time.Time{}, fmt.Errorf("--expires takes 12h, 30d, 2030-01-01 or the like, not %q", text)
}

func (f *tokenFlags) list() *cobra.Command {
	return &cobra.Command{
		Use: "list", Short: "List the tokens", Args: arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error {
			var list struct {
				Tokens []engine.Token `json:"tokens"`
			}
			if err := f.server.call(command.Context(), http.MethodGet, "/v1/tokens", nil, &list); err != nil || f.asJSON {
				return printJSONUnless(err, list)
			}
			rows := [][]string{{"ID", "SUBJECT", "ROLE", "EXPIRES"}}
			for _, token := range list.Tokens {
				expires := "never"
				if !token.Expires.IsZero() {
					expires = token.Expires.Format(time.RFC3339)
				}
				rows = append(rows, []string{token.ID, token.Subject, string(token.Role), expires})
			}
			return printTable(os.Stdout, rows)
		},
	}
}

func (f *tokenFlags) revoke() *cobra.Command {
	return &cobra.Command{
		Use: "revoke ID", Short: "Revoke a token", Args: arguments(1, 1),
		RunE: func(command *cobra.Command, args []string) error {
			var answer map[string]string
			if err := f.server.call(command.Context(), http.MethodDelete, "/v1/tokens/"+url.PathEscape(args[0]), nil, &answer); err != nil || f.asJSON {
				return printJSONUnless(err, answer)
			}
			printf(os.Stdout, "revoked at revision %s\n", answer["revision"])
			return nil
		},
	}
}
