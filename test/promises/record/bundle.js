// Copies declarations, and all that they refer to, into one text that says nothing of the files they came from.
const ts = require('typescript');
const { withoutAlias } = require('../compiler');

/** The manual says that the contents of these are internal. */
const OPAQUE_TYPES = ['Project'];

const isPrivate = (node) => Boolean(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private);
const isTopLevel = (node) => ts.isVariableDeclaration(node) || ts.isSourceFile(node.parent ?? node);
const isKeysOfConstant = (node) => node.operator === ts.SyntaxKind.KeyOfKeyword && ts.isTypeQueryNode(node.type);

class Bundle {
  /** Each symbol to copy, with a name that no other has. */
  #names = new Map();
  #checker;
  #folder;
  #constructible;

  /** Only declarations in `folder` are copied. Of the classes, only those named in `constructible` keep a constructor. */
  constructor(checker, folder, constructible) {
    this.#checker = checker;
    this.#folder = folder;
    this.#constructible = constructible;
  }

  /** Adds a symbol, and returns its name in the bundle. */
  add(symbol, wantedName = symbol.name) {
    if (!this.#names.has(symbol)) {
      const taken = new Set(this.#names.values());
      let name = wantedName;
      while (taken.has(name)) name += '_';
      this.#names.set(symbol, name);
    }
    return this.#names.get(symbol);
  }

  /** The text of a node, without comments. What it refers to is added to the bundle. */
  textOf(node) {
    if (this.#isOutOfReach(node)) return '';
    if (ts.isIdentifier(node)) return this.#nameOf(node) ?? node.text;
    if (ts.isImportTypeNode(node) && this.#nameOf(node.qualifier)) return this.#importedType(node);
    if (this.#isFieldOfOpaqueType(node)) return this.#fieldType(node);
    if (isKeysOfConstant(node)) return this.#keys(node);
    const children = node.getChildren().filter((child) => !ts.isJSDoc(child));
    if (children.length === 0) return node.getText();
    return children
      .map((child) => this.textOf(child))
      .filter(Boolean)
      .join(' ');
  }

  /** The declarations of all that was added, in the order of their names. */
  declarations() {
    const texts = new Map();
    // Copying one symbol adds more, which this loop reaches too.
    for (const [symbol, name] of this.#names) texts.set(name, this.#declare(symbol, name));
    return [...texts.keys()].sort().map((name) => texts.get(name));
  }

  #declare(symbol, name) {
    if (OPAQUE_TYPES.includes(name)) return `interface ${name} { contents: 'internal' }`;
    const texts = symbol.declarations.map((node) => {
      if (ts.isVariableDeclaration(node)) return `declare const ${this.textOf(node)};`;
      return this.textOf(node).replace(/^export /, '');
    });
    return texts.join('\n');
  }

  #isOutOfReach(node) {
    if (!ts.isClassElement(node)) return false;
    if (isPrivate(node)) return true;
    return ts.isConstructorDeclaration(node) && !this.#constructible.includes(node.parent.name.text);
  }

  /** The bundle's name for what a node refers to, if that is a declaration of the package. */
  #nameOf(node) {
    const found = node && this.#checker.getSymbolAtLocation(node);
    if (!found) return undefined;
    const symbol = withoutAlias(this.#checker, found);
    const [declaration] = symbol.declarations ?? [];
    if (!declaration || !isTopLevel(declaration)) return undefined;
    return declaration.getSourceFile().fileName.startsWith(this.#folder) ? this.add(symbol) : undefined;
  }

  #importedType({ isTypeOf, qualifier, typeArguments }) {
    const name = this.#nameOf(qualifier);
    if (isTypeOf) return `typeof ${name}`;
    return typeArguments ? `${name}<${typeArguments.map((type) => this.textOf(type)).join(', ')}>` : name;
  }

  /** Spelt out, since the constant itself is internal. */
  #keys({ type }) {
    const fields = this.#checker.getTypeFromTypeNode(type).getProperties();
    return `(${fields.map(({ name }) => `'${name}'`).join(' | ')})`;
  }

  #isFieldOfOpaqueType(node) {
    return ts.isIndexedAccessTypeNode(node) && OPAQUE_TYPES.includes(node.objectType.getText());
  }

  #fieldType({ objectType, indexType }) {
    const field = this.#checker.getTypeFromTypeNode(objectType).getProperty(indexType.literal.text);
    return `(${this.textOf(field.valueDeclaration.type)})`;
  }
}

module.exports = { Bundle };
