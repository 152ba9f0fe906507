steps:
  - dl: Trusted -= {bob}
