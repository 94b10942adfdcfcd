# tessera test examples/market/cases.yaml --load examples/market

- name: Anna studies the plans of New Zealanders
  subject: Anna
  object: InsurancePlan
  attributes: [name, dob]
  operation: read
  purpose: Research
  expect: conditional
  filter: dataset.country = NZ

- name: Human resources read no financial data, even from the office
  subject: Billy
  object: CardHolder.{name}
  operation: read
  purpose: Commercial
  context: {origin: pc7.mycompany.com}
  expect: denied
  reason: prohibited
