// What follows is Vega, (c) University of Washington Interactive Data Lab, under the BSD 3-Clause
// licence, with parts of D3, (c) Mike Bostock, under the ISC licence. This loads its modules.
const vegaModules = {};
function define(names, factory) {
  const exports = vegaModules[define.next.replace(/selection$/, "selections")] = {};
  factory(...names.map((name) => (name === "exports" ? exports : vegaModules[name])));
}
define.amd = true;
