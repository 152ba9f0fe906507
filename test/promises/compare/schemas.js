// Finds the changes to the JSON Schemas that refuse a key or a value that users could write.

const parentOf = (path) => path.slice(0, path.lastIndexOf('.'));

/** A form is the name of a type, or a value as JSON. */
function takes(forms, form) {
  if (forms.length === 0 || forms.includes(form)) return true;
  if (form.startsWith('"')) return forms.includes('string');
  return (form === 'integer' || Number.isFinite(Number(form))) && forms.includes('number');
}

function keyLosses(oldForms, forms) {
  if (!forms) return ['is gone'];
  if (oldForms.length === 0 && forms.length > 0) return [`now takes only ${forms.join(', ')}`];
  return oldForms.filter((form) => !takes(forms, form)).map((form) => `no longer takes ${form}`);
}

function schemaLosses(old, now) {
  const losses = Object.entries(old.keys).flatMap(([path, forms]) =>
    keyLosses(forms, now.keys[path]).map((loss) => `${path} ${loss}`),
  );
  // An object that no old file could hold may require what it likes.
  const wasObject = (path) => old.keys[path]?.includes('object');
  const demanded = now.required.filter((path) => !old.required.includes(path) && wasObject(parentOf(path)));
  return [...losses, ...demanded.map((path) => `${path} is now required`)];
}

function lostSchemas(released, current) {
  return Object.entries(released).flatMap(([file, old]) => {
    if (!current[file]) return [`${file} is gone`];
    return schemaLosses(old, current[file]).map((loss) => `${file}: ${loss}`);
  });
}

module.exports = { lostSchemas };
