// Runs the page's modules, which a page of one file cannot fetch. SOURCES holds their code by name,
// each after those that it imports. An import names a module as "page:NAME".
const addresses = new Map();
for (const [name, source] of Object.entries(SOURCES)) {
  const linked = source.replace(/"page:([\w./]+)"/g, (_, other) => `"${addresses.get(other)}"`);
  const file = new Blob([`${linked}\n//# sourceURL=${name}`], { type: "text/javascript" });
  addresses.set(name, URL.createObjectURL(file));
}
await import([...addresses.values()].at(-1));
