// Prints the surface of the checkout that its argument names, as JSON.
const { recordSurface } = require('./surface');

recordSurface(process.argv[2]).then((surface) => console.log(JSON.stringify(surface)));
