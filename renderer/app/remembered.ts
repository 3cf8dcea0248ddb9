// Earlier releases kept the last settings in the preferences. They are offered until the user takes or declines them.
import { merge } from '../../shared/settings/merge';
import type { Recipe } from '../../shared/settings/schema';
import { pick, standingPart, withStanding } from '../../shared/settings/standing';
import { ask } from './bridge';
import type { Offer } from './recipe';
import { attempt } from './screen';

/** The preferences never held these, so they have no say in them. */
const NEVER_HELD: readonly string[] = ['corrections', 'input', 'duplicate_key'];

let remembered: Recipe = {};

export const setRemembered = (recipe: Recipe): void => void (remembered = recipe);

export function rememberedOffers(): Offer[] {
  const settings = remembered;
  const offer: Offer = {
    title: { code: 'offer_remembered' },
    apply(recipe) {
      const untouched = pick(standingPart(recipe), ([section = '']) => NEVER_HELD.includes(section));
      return withStanding(recipe, merge(untouched, settings));
    },
    onAnswer() {
      remembered = {};
      attempt(ask('answerRemembered', {}));
    },
  };
  return Object.keys(settings).length ? [offer] : [];
}
