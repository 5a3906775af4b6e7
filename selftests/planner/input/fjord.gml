graph [
  Network "The Fjord Network"
  label "Fjord"
  node [
    id 0
    label "Troms&#248;"
    Longitude 18.96
    Latitude 69.649
  ]
  node [
    id 1
    label "R&D &amp; Ops"
    Longitude -5.5
    Latitude 60
  ]
  node [
    id 2
    label "None"
    hyperedge 1
  ]
  node [
    id 3
    label "None"
  ]
  node [
    id 4
    label "Island"
  ]
  edge [
    source 1
    target 0
    LinkLabel "2.5 Gbps"
    LinkSpeedRaw 2400000000.0
  ]
  edge [
    source 0
    target 1
    LinkSpeed "622"
    LinkSpeedUnits "M"
  ]
  edge [
    source 1
    target 2
    id "e2"
    LinkLabel "OC-192c"
  ]
  edge [
    source 2
    target 2
    LinkLabel "Leased"
    LinkType "T1"
  ]
  edge [
    source 2
    target 3
    LinkLabel "Dark Blue"
  ]
]
