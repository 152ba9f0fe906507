given:
  - dl: ann in exists INVITED_BY.Trusted
  - dl: ann != bob
