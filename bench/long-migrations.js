// Migrations that would grow exponentially under plain substitution. Each comes in a safe and an unsafe form.
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

const project = (invariants, steps) => ({
  'invariants.yaml': JSON.stringify({ invariants }),
  'migrations/V1__long.yaml': JSON.stringify({ steps }, undefined, 1),
});

const STAFFED = { staffed: { dl: 'Active sub exists inv(WORKS_ON).Employee' } };
const SALARY = { salary: { every: '(e:Employee)', must: 'e.salary >= 0' } };
const MEMBER = { member: { every: '(e:Employee)', must: 'COUNT { (e)-[:MEMBER_OF]->() } = 1' } };

/** Each takes whether to slip a bug into the middle. */
const LONG_MIGRATIONS = {
  '30 DL conditionals': (hasBug) =>
    project(
      STAFFED,
      times(30, (index) => ({
        if: { dl: `Active sub Tag${index}` },
        then: [
          { dl: `Active += Tag${index + 1}${hasBug && index === 15 ? '' : ' and exists inv(WORKS_ON).Employee'}` },
        ],
        else: [{ dl: `Active -= Tag${index + 1}` }],
      })),
    ),
  '30 Cypher conditionals': (hasBug) =>
    project(
      SALARY,
      times(30, (index) => ({
        if: { some: '(e:Employee)', where: `e.salary > ${index}` },
        then: [
          {
            match: `(e:Employee {band: ${index}})`,
            set: `e.salary = e.salary ${hasBug && index === 15 ? '-' : '+'} 1`,
          },
        ],
        else: [{ match: '(e:Employee)', set: `e.salary = ${index}` }],
      })),
    ),
  '200 DL steps': (hasBug) =>
    project(
      STAFFED,
      times(200, (index) => ({
        dl: [
          `Active += Tag${index % 7} and exists inv(WORKS_ON).Employee`,
          `Tag${index % 7} += Active or exists WORKS_ON.Active`,
          `role WORKS_ON -= ran(WORKS_ON, ${hasBug && index === 102 ? '' : 'not Active and '}Tag${index % 7})`,
          `role WORKS_ON += dom(LEADS, Tag${index % 7})`,
        ][index % 4],
      })),
    ),
  '200 property steps': (hasBug) =>
    project(
      SALARY,
      times(200, (index) => ({
        match: `(e:Employee {band: ${index}})`,
        set: `e.salary = e.salary ${hasBug && index === 100 ? '-' : '+'} 1`,
      })),
    ),
  '200 relationship steps': (hasBug) =>
    project(
      MEMBER,
      times(200, (index) => ({
        match: `(e:Employee {band: ${index}})-[m:MEMBER_OF]->(d)`,
        delete: 'm',
        create: `(e)-[:${hasBug && index === 100 ? 'MEMBERS_OF' : 'MEMBER_OF'} {band: ${index}}]->(d)`,
      })),
    ),
};

module.exports = { LONG_MIGRATIONS };
