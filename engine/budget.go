package engine

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"math/big"

	"example.com/tessera/engine/internal/lookup"
	"example.com/tessera/engine/internal/protect"
	"example.com/tessera/engine/internal/provenance"
	"example.com/tessera/engine/internal/schema"
	"example.com/tessera/engine/policy"
)

const spentFolder = EntryFolder + "spent/"

// spending returns the documents that say what ε and δ each charged dataset will have spent after the plan; none
// if it spends none. They are documents of their own, so that deleting an output gives nothing back.
func (p planned) spending() (documents []Document, _ error) {
	var steps []protect.Step
	for _, o := range p.found.Outputs {
		steps = append(steps, o.PlainSteps()...)
	}
	epsilon, delta := protect.Cost(steps)
	if epsilon.Sign() == 0 {
		return nil, nil
	}
	for _, dataset := range p.found.Charged {
		totals, err := charge(dataset, epsilon, delta)
		if err != nil {
			return nil, err
		}
		content, err := provenance.Spending(dataset.IRI, totals)
		if err != nil {
			return nil, err
		}
		documents = append(documents, Document{Name: fmt.Sprintf("%s%.8x.ttl", spentFolder, sha256.Sum256([]byte(dataset.IRI))), Content: content})
	}
	return documents, nil
}

// charge returns a dataset's new totals by their properties, or refuses to go past its budget.
func charge(dataset *lookup.Thing, epsilon, delta *big.Rat) (map[string]*big.Rat, error) {
	totals := map[string]*big.Rat{}
	for _, account := range []struct {
		letter, budget, spent string
		cost                  *big.Rat
	}{{"ε", schema.EpsilonBudget, schema.EpsilonSpent, epsilon}, {"δ", schema.DeltaBudget, schema.DeltaSpent, delta}} {
		budget, spent := dataset.Amount(account.budget), cmp.Or(dataset.Amount(account.spent), new(big.Rat))
		if totals[account.spent] = new(big.Rat).Add(spent, account.cost); budget != nil && totals[account.spent].Cmp(budget) > 0 {
			return nil, refusal(ErrConflict, policy.Position{}, "budget", "%s has spent %s = %g of its budget of %g, and this release would spend %g more",
				dataset.Name, account.letter, float(spent), float(budget), float(account.cost))
		}
	}
	return totals, nil
}

func float(amount *big.Rat) float64 {
	nearest, _ := amount.Float64()
	return nearest
}
