const { withFingerprints } = require('../../../dist/src/tasks/gate/fingerprints');

function fingerprintsOf(kinds, text = 'MATCH (n) DELETE n') {
  const migration = { id: 'V1__a.cypher', steps: [{ kind: 'cypher', source: { text } }] };
  const drafts = kinds.map((kind) => ({ kind, rule: 'one-owner' }));
  return withFingerprints(drafts, migration).map(({ fingerprint }) => fingerprint);
}

test('findings of one kind about one rule differ, and no other finding moves them', () => {
  const [first, second] = fingerprintsOf(['violation', 'violation']);
  expect(first).not.toBe(second);
  expect(fingerprintsOf(['abort', 'violation', 'violation']).slice(1)).toEqual([first, second]);
});

test('the kinds of unknown share a fingerprint, and those of unsafe do not', () => {
  expect(fingerprintsOf(['timeout'])).toEqual(fingerprintsOf(['unsupported']));
  expect(fingerprintsOf(['abort'])).not.toEqual(fingerprintsOf(['violation']));
});

test('layout and comments leave a fingerprint alone, and an edit does not', () => {
  const original = fingerprintsOf(['violation']);
  expect(fingerprintsOf(['violation'], 'MATCH (n) // all\n  DELETE n')).toEqual(original);
  expect(fingerprintsOf(['violation'], 'MATCH (n) DETACH DELETE n')).not.toEqual(original);
});
