ensures:
  - name: city-moved
    never: (e:Employee)
    where: e.city IS NOT NULL
