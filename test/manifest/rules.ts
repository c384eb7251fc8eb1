import { SaxesParser } from "saxes";

interface Element {
  name: string;
  attributes: Record<string, string>;
  parents: string[];
  children: Element[];
}

/** Every element of a manifest, in document order. */
export function elementsOf(xml: string): Element[] {
  const all: Element[] = [];
  const open: Element[] = [];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => {
    const element = { name, attributes, parents: open.map((parent) => parent.name), children: [] } as Element;
    open.at(-1)?.children.push(element);
    open.push(element);
    all.push(element);
  });
  parser.on("closetag", () => open.pop());
  parser.write(xml).close();
  return all;
}

export function addressesIn(xml: string): string[] {
  return elementsOf(xml)
    .filter(({ name, attributes }) => /Url$|^bt:Image$|^SourceLocation$/.test(name) && attributes.DefaultValue)
    .map(({ attributes }) => attributes.DefaultValue);
}

/** The list in which Excel looks up each element's resid. */
const RESOURCE_LISTS = {
  "bt:Image": "bt:Images",
  Runtime: "bt:Urls",
  SourceLocation: "bt:Urls",
  FunctionFile: "bt:Urls",
  LearnMoreUrl: "bt:Urls",
  Label: "bt:ShortStrings",
  Title: "bt:ShortStrings",
  Namespace: "bt:ShortStrings",
  Description: "bt:LongStrings",
};

/** What would break the add-in although the schemas allow it. */
export function faultsIn(xml: string): string[] {
  const elements = elementsOf(xml);
  const addresses = addressesIn(xml);
  return [
    ...addresses.filter((address) => !address.startsWith("https://")).map((address) => `not HTTPS: ${address}`),
    ...(new Set(addresses.map((address) => new URL(address).host)).size > 1 ? ["more than one host"] : []),
    ...resourceFaults(elements),
    ...iconFaults(elements),
    ...runtimeFaults(elements),
  ];
}

function resourceFaults(elements: Element[]): string[] {
  const defined = elements
    .filter(({ parents, attributes }) => parents.includes("Resources") && attributes.id)
    .map(({ parents, attributes }) => `${parents.at(-1)} ${attributes.id}`);
  const used = elements
    .filter(({ attributes }) => attributes.resid)
    .map(({ name, attributes }) => `${RESOURCE_LISTS[name]} ${attributes.resid}`);
  return [
    ...used.filter((resource) => !defined.includes(resource)).map((resource) => `dangling: ${resource}`),
    ...defined.filter((resource) => !used.includes(resource)).map((resource) => `unused: ${resource}`),
  ];
}

function iconFaults(elements: Element[]): string[] {
  const fileOf = (id) => elements.find(({ attributes }) => attributes.id === id)?.attributes.DefaultValue;
  const has = (icon: Element, size: string) =>
    icon.children.some(
      ({ attributes }) => attributes.size === size && fileOf(attributes.resid)?.endsWith(`-${size}.png`),
    );
  return elements
    .filter(({ name }) => name === "Icon")
    .flatMap((icon) => ["16", "32", "64", "80"].filter((size) => !has(icon, size)).map((size) => `no icon of ${size}`));
}

function runtimeFaults(elements: Element[]): string[] {
  const pages = elements.filter(
    ({ name, parents }) => ["Runtime", "FunctionFile"].includes(name) || ["Page", "Action"].includes(parents.at(-1)!),
  );
  const has = (attribute, value) => elements.some(({ attributes }) => attributes[attribute] === value);
  const resids = new Set(pages.map(({ attributes }) => attributes.resid));
  return [
    ...(resids.size > 1 ? ["the runtime and its pages have different resids"] : []),
    ...(has("lifetime", "long") && has("Name", "SharedRuntime") ? [] : ["no shared runtime"]),
  ];
}
