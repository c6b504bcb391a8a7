import { createContext, type ReactNode, use, useState } from "react";

/** A card that must be seen just after a sign-in, which unmounts the page that made it. */
export interface Interlude {
  card: ReactNode;
  /** One may be about to come, so the browser must stay on these pages. */
  isAwaited: boolean;
  /** Shows `card` in place of any page once the request has succeeded, until it calls `close`. */
  after<Reply>(
    request: Promise<Reply>,
    card: (reply: Reply, close: () => void) => ReactNode,
  ): Promise<void>;
}

const InterludeContext = createContext<Interlude | undefined>(undefined);

export function useInterlude(): Interlude {
  return use(InterludeContext) as Interlude;
}

export function InterludeProvider({ children }: { children: ReactNode }): ReactNode {
  const [card, setCard] = useState<ReactNode>(null);
  const [isAwaited, setIsAwaited] = useState(false);

  const after: Interlude["after"] = async (request, cardFor) => {
    setIsAwaited(true);
    try {
      setCard(cardFor(await request, () => setCard(null)));
    } finally {
      setIsAwaited(false);
    }
  };
  return <InterludeContext value={{ card, isAwaited, after }}>{children}</InterludeContext>;
}
