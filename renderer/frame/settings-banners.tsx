// What the user must know of the settings that they did not just make, and other settings that are on offer.
import { Sparkles, SlidersHorizontal, TriangleAlert } from 'lucide-react';
import { useEffect, useMemo, type ReactNode } from 'react';
import { asMessage } from '../../shared/errors';
import { useAccepted } from '../app/accepted';
import { decline, take } from '../app/folder';
import { messageText, useLocale } from '../app/locale';
import { useData } from '../app/queries';
import { change, useEditor, type Offer } from '../app/recipe';
import { attempt } from '../app/screen';
import { Button } from '../ui/button';
import { Differences } from '../ui/differences';
import { Warning } from './banners';

function OfferBanner({ offer }: { offer: Offer }): ReactNode {
  const { t } = useLocale();
  const { recipe } = useAccepted();
  const draft = useMemo(() => offer.apply(recipe), [offer, recipe]);
  const { data, error, isPlaceholderData } = useData('differences', { recipe, draft }, { subject: offer.title });
  const changesNothing = data?.length === 0 && !isPlaceholderData;
  useEffect(() => void (changesNothing && decline(offer)), [changesNothing, offer]);
  if (!data?.length && !error) return null;
  const [yes, no] = offer.answers ?? ['offer_take', 'offer_decline'];
  const title = t(offer.title.code, offer.title.params);
  return (
    <div className="banner warning offer" role="status">
      <SlidersHorizontal size={15} aria-hidden />
      <div>
        {title}
        {data ? <Differences label={title} differences={data} /> : <div>{messageText(t, asMessage(error))}</div>}
      </div>
      {data && <Button onClick={() => attempt(take(offer))}>{t(yes)}</Button>}
      <Button onClick={() => decline(offer)}>{t(no)}</Button>
    </div>
  );
}

/** The wrong one of these answers gives wrong values, and breaks no rule. */
function RecipeAnswers(): ReactNode {
  const { t } = useLocale();
  const { input } = useAccepted().recipe;
  const given = useEditor((editor) => editor.given.input);
  const answers = [
    given?.date_order && given.date_order === input?.date_order && t(`order_${given.date_order}`),
    given?.decimal && given.decimal === input?.decimal && t(`decimal_${given.decimal}`),
  ].filter(Boolean);
  return (
    answers.length > 0 && (
      <Warning
        text={t('recipe_reads_as', { answers: answers.join(' · ') })}
        action={t('recipe_reads_detect')}
        onAction={() => change({ input: { date_order: null, decimal: null } })}
      />
    )
  );
}

export function SettingsBanners(): ReactNode {
  const { t } = useLocale();
  const { problem } = useAccepted().folder;
  const offers = useEditor((editor) => editor.offers);
  const isSample = useEditor((editor) => editor.isSample);
  return (
    <>
      {isSample && (
        <div className="banner sample">
          <Sparkles size={15} aria-hidden />
          <span>{t('sample_about')}</span>
        </div>
      )}
      {problem && (
        <div className="banner warning" role="alert">
          <TriangleAlert size={15} aria-hidden />
          <span>{t(problem.code, problem.params)}</span>
        </div>
      )}
      {offers.map((offer) => (
        <OfferBanner key={offer.title.code} offer={offer} />
      ))}
      <RecipeAnswers />
    </>
  );
}
