description: Give everyone a flat raise, unless pay is frozen
params: { raise: INTEGER }
requires:
  - { name: no-cut, never: "()", where: $raise < 0 }
  - { name: whole-salaries, every: "(e:Employee)", must: "e.salary IS :: INTEGER" }
steps:
  - if: { never: "(:PayFreeze)" }
    then:
      - match: (e:Employee)
        set: e.salary = e.salary + $raise
