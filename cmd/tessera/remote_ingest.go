package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"strconv"

	"example.com/tessera/engine"
	"example.com/tessera/engine/policy"
	"example.com/tessera/internal/spool"
)

func (r *remote) Plan(ctx context.Context, request engine.IngestRequest) (plan engine.Plan, err error) {
	if err = r.call(ctx, http.MethodPost, "/v1/ingestions/plan", request, &plan); err == nil && plan.Decision == "" {
		err = errNoDecision
	}
	return plan, err
}

func (r *remote) Metadata(ctx context.Context, request policy.Request) (metadata engine.Metadata, err error) {
	err = r.call(ctx, http.MethodGet, "/v1/datasets/"+url.PathEscape(request.Object)+"/metadata", nil, &metadata)
	return metadata, err
}

func (r *remote) Ingest(ctx context.Context, request engine.IngestRequest, in io.Reader, options engine.IngestOptions) (ingestion engine.Ingestion, err error) {
	query := withContext(request.Context, url.Values{
		"subject": {request.Subject}, "object": {request.Object}, "purpose": {request.Purpose}, "output": {request.Output},
		"raw": {strconv.FormatBool(options.Raw)}, "virtual": {strconv.FormatBool(options.Virtual)},
	})
	response, denial, err := r.sendTable(ctx, "/v1/ingestions?"+query.Encode(), "multipart/mixed", in, options.Name)
	if response == nil {
		ingestion.Plan = engine.Plan{Decision: denial.Outcome, Reason: denial.Reason, Detail: denial.Detail, Rules: denial.Rules, Revision: denial.Revision}
		return ingestion, err
	}
	defer func() { _ = response.Body.Close() }()
	_, parameters, _ := mime.ParseMediaType(response.Header.Get("Content-Type"))
	parts := multipart.NewReader(response.Body, parameters["boundary"])
	part, err := parts.NextPart()
	if err == nil {
		err = json.NewDecoder(part).Decode(&ingestion)
	}
	for i := 0; i < len(ingestion.Tables) && err == nil; i++ {
		held := &spool.Buffer{}
		ingestion.Tables[i].CSV = held
		if part, err = parts.NextPart(); err == nil {
			_, err = io.Copy(held, part)
		}
	}
	if err != nil {
		return engine.Ingestion{}, errors.Join(fmt.Errorf("the server's answer broke off: %w", err), ingestion.Close())
	}
	return ingestion, nil
}
