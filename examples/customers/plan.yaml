steps:
  - type: read
    file: customers.csv

  # The locale chooses among variants: Simone is a man in Italy and a woman in France.
  - type: lookup
    id: first-name
    dictionary: first-names.dict
    key: first_name
    where: { locale: locale }
    columns: { std_name: lookup.name, gender: lookup.gender }
    scorer:
      scoreColumn: score
      explanationColumn: why
      scoringEntries:
        - { key: LKP_NULL_ID, score: 1000, explainAs: NAME_MISSING }
        - { key: LKP_NOT_FOUND, score: 1000, explainAs: NAME_UNKNOWN }

  # One typing error is forgiven. Where several towns fit equally, no region is guessed.
  - type: lookup
    id: town
    dictionary: places.dict
    key: town
    where: { country: country }
    maxDifference: 1
    columns: { std_town: lookup.name, region: lookup.region }
    scorer:
      scoreColumn: score
      explanationColumn: why
      scoringEntries:
        - { key: LKP_NOT_FOUND, score: 1000, explainAs: TOWN_UNKNOWN }
        - { key: LKP_APPROX_USED, score: 10, explainAs: TOWN_REPAIRED }
        - { key: LKP_WHERE_DIFFERS, score: 1000, explainAs: TOWN_ELSEWHERE }
        - { key: LKP_TIE, score: 1000, explainAs: TOWN_AMBIGUOUS }

  - type: string-lookup
    id: domain
    lookupFileName: top-level-domains.dict
    in: tld
    scorer:
      scoreColumn: score
      explanationColumn: why
      scoringEntries:
        - { key: MCL_NOT_FOUND, score: 1000, explainAs: TLD_UNKNOWN }

  - type: write
    file: out/checked.csv
    columns: [id, first_name, std_name, gender, town, std_town, region, tld, score, why]
