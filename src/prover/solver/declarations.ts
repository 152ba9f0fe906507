// The names that one SMT-LIB script declares. Users' text reaches it only as letters and digits inside these names.

const LONGEST_STEM = 40;

export class Declarations {
  /** Each comes after those that it uses. */
  readonly lines: string[] = [];
  private readonly names = new Map<string, string>();
  private readonly taken = new Set<string>();

  constructor(
    /** Otherwise names are numbers, so that problems which differ only in users' names are one text. */
    private readonly isReadable: boolean,
  ) {}

  /** How many names have been handed out. */
  get size(): number {
    return this.names.size;
  }

  /** The name for `key`, declared on first use. */
  nameFor(key: string, hint: string, declare: (name: string) => string): string {
    const known = this.names.get(key);
    if (known) return known;
    const name = this.unusedName(hint);
    this.taken.add(name);
    this.names.set(key, name);
    const declaration = declare(name);
    this.lines.push(declaration);
    return name;
  }

  private unusedName(hint: string): string {
    const stem = (this.isReadable ? hint : 's.').replace(/[^A-Za-z0-9_.]/g, '_').slice(0, LONGEST_STEM);
    let name = this.taken.has(stem) ? `${stem}.${this.taken.size}` : stem;
    while (this.taken.has(name)) name += '_';
    return name;
  }
}
