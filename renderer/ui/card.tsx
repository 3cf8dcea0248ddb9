import { useId, useState, type ReactNode } from 'react';

interface Props {
  title: string;
  /** At the right of the title. */
  aside?: ReactNode;
  className?: string;
  /** Where set, the card can be folded to its title, and starts so if true. */
  isFolded?: boolean;
  children: ReactNode;
}

export function Card({ title, aside, className = '', isFolded, children }: Props): ReactNode {
  const id = useId();
  const [startsOpen] = useState(!isFolded);
  if (isFolded !== undefined) {
    return (
      <details className="card fold" open={startsOpen}>
        <summary>
          <h2>{title}</h2>
        </summary>
        {children}
      </details>
    );
  }
  return (
    <section className={`card ${className}`} aria-labelledby={id}>
      <div className="card-head">
        <h2 id={id}>{title}</h2>
        {aside}
      </div>
      {children}
    </section>
  );
}
