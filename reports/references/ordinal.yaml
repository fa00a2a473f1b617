- id: mccullagh1980
  type: article-journal
  author:
  - {family: McCullagh, given: P.}
  issued: "1980"
  title: Regression models for ordinal data
  container-title: Journal of the Royal Statistical Society, Series B
  volume: "42"
  page: "109-142"
  DOI: 10.1111/j.2517-6161.1980.tb01109.x
- id: whitehead1993
  type: article-journal
  author:
  - {family: Whitehead, given: J.}
  issued: "1993"
  title: Sample size calculations for ordered categorical data
  container-title: Statistics in Medicine
  volume: "12"
  page: "2257-2271"
  DOI: 10.1002/sim.4780122404
