// Z3's search for a smallest counterexample, first among a few nodes and later among more.
import { LIMITS } from '../../base/limits';
import { latePlaces, searchBySolver, searchByTableau } from '../inquiry/searches';
import { refutedBy, type Strategy } from './strategy';

export const smallSearch: Strategy = {
  name: 'small search',
  asksSolver: true,
  async decide(inquiry) {
    // The migration was not yet cut into windows when the tableau had its turn.
    for (const place of latePlaces(inquiry)) {
      const { found } = searchByTableau(inquiry, place);
      if (found) return refutedBy(found);
    }
    return refutedBy(await searchBySolver(inquiry, LIMITS.search.smallNodes));
  },
};

export const largeSearch: Strategy = {
  name: 'large search',
  asksSolver: true,
  needs: 'full',
  decide: async (inquiry) => refutedBy(await searchBySolver(inquiry, LIMITS.search.largeNodes)),
};
