goal:
  - dl: ann in exists INVITED_BY.Trusted || (ann, bob) in INVITED_BY
