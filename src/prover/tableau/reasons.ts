// Why a fact holds on a branch: the assumptions and guesses that it rests on, as a set of bits.
// Bit 0 is the limit on nodes. The odd bits are assumptions and the other even bits guesses, so neither runs out.

export type Reason = bigint;

export const NO_REASON: Reason = 0n;
/** The limit on the number of nodes. A refutation that rests on it says nothing of larger graphs. */
export const NODE_LIMIT: Reason = 1n;

/** The guess that is made at this depth of the search. */
export const guessAt = (depth: number): Reason => 1n << BigInt(2 * depth + 2);

export const restsOn = (reason: Reason, bits: Reason): boolean => (reason & bits) !== NO_REASON;

/** The rest of a reason that rests on the guess at this depth. */
export const withoutGuess = (reason: Reason, depth: number): Reason => reason ^ guessAt(depth);

/** Hands out a bit for each assumption. */
export class Sources<Source> {
  private readonly bits = new Map<Source, Reason>();
  /** All bits so far. */
  all = NO_REASON;

  reasonFor(source: Source): Reason {
    let bit = this.bits.get(source);
    if (bit === undefined) {
      bit = 1n << BigInt(2 * this.bits.size + 1);
      this.bits.set(source, bit);
      this.all |= bit;
    }
    return bit;
  }

  /** The assumptions that the reason rests on. */
  behind(reason: Reason): Source[] {
    return [...this.bits].filter(([, bit]) => restsOn(reason, bit)).map(([source]) => source);
  }
}
