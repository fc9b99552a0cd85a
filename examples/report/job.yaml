suqest:
  table: q.csv
suinvq:
  qfile: q.su
  gain: 30
suqplot:
  title: A modelled line with a gas lens
  before: line.su
  qfile: q.su
  table: q.csv
