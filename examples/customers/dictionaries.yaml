# Each entry builds NAME.dict beside this file. ../../reference-data/NOTICE credits the data.
dictionaries:
  top-level-domains:
    type: string
    source: ../../reference-data/top-level-domains.csv
    key: tld
    matchingValue: { doRemoveDia: false } # case and spacing are ignored, accents are not

  first-names:
    type: selective
    source: ../../reference-data/first-names.csv.gz
    key: name

  places:
    type: selective
    source: ../../reference-data/places.csv.gz
    key: name
    types: { latitude: FLOAT, longitude: FLOAT }
    fuzzy: 2
