package main

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"example.com/tessera/engine"
)

func catalogCommand() *cobra.Command {
	var flags marketFlags
	var search engine.Search
	var query string
	var asJSON bool
	command := &cobra.Command{
		Use:   "catalog [WORD...]",
		Short: "List and search the datasets, or run a SPARQL query on them",
		Example: `  tessera catalog insurance --category Company --load examples/market
  tessera catalog --query 'SELECT ?purpose { ?purpose a <urn:tessera:Purpose> }' --load examples/market`,
		RunE: func(command *cobra.Command, words []string) (err error) {
			if search.Text = strings.Join(words, " "); query != "" && search.Text+search.Category != "" {
				return errors.New("give either --query, or words and a category to search for")
			}
			if file, isFile := strings.CutPrefix(query, "@"); isFile {
				content, err := os.ReadFile(file)
				if query = string(content); err != nil {
					return err
				}
			}
			return flags.with(command.Context(), func(m market) error {
				if query != "" {
					return runQuery(command.Context(), m, query, asJSON)
				}
				list, err := m.Datasets(command.Context(), search)
				if err != nil || asJSON {
					return printJSONUnless(err, list)
				}
				return printList(list, []string{"NAME", "CATEGORIES", "DESCRIPTION"}, func(d engine.Dataset) []string {
					return []string{d.Name, strings.Join(d.Categories, ", "), cmp.Or(d.Title, d.Description)}
				})
			})
		},
	}
	flags.add(command.Flags())
	addPage(command.Flags(), &search.Page)
	command.Flags().StringVar(&search.Category, "category", "", "only the datasets under this `category`")
	command.Flags().StringVar(&query, "query", "", "a `SPARQL` query to run, or @FILE; rows come as CSV and graphs as Turtle")
	command.Flags().BoolVar(&asJSON, "json", false, "print what the route answers")
	return command
}

func runQuery(ctx context.Context, m market, query string, asJSON bool) error {
	formats := []string{"text/csv", "text/turtle"}
	if asJSON {
		formats = []string{"application/sparql-results+json", "application/ld+json"}
	}
	content, err := m.query(ctx, query, formats)
	if err == nil {
		_, err = os.Stdout.Write(content)
	}
	return err
}

// query takes a format for rows and one for graphs.
func (l local) query(ctx context.Context, sparql string, formats []string) ([]byte, error) {
	results, err := l.Query(ctx, sparql)
	if err != nil {
		return nil, err
	}
	if slices.Contains(results.MediaTypes(), formats[0]) {
		return results.As(formats[0])
	}
	return results.As(formats[1])
}

func (r *remote) query(ctx context.Context, sparql string, formats []string) ([]byte, error) {
	return r.fetch(ctx, http.MethodPost, "/sparql", http.Header{"Content-Type": {"application/sparql-query"}, "Accept": formats}, strings.NewReader(sparql))
}

func (r *remote) Datasets(ctx context.Context, search engine.Search) (list engine.List[engine.Dataset], err error) {
	query := pageValues(search.Page, url.Values{"q": {search.Text}, "category": {search.Category}})
	err = r.call(ctx, http.MethodGet, "/v1/datasets?"+query.Encode(), nil, &list)
	return list, err
}

func pageValues(page engine.Page, values url.Values) url.Values {
	values.Set("offset", strconv.Itoa(page.Offset))
	values.Set("limit", strconv.Itoa(page.Limit))
	return values
}
