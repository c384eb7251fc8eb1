import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { openSession, type Session } from "../../engine/index.js";
import { whenPaneShown } from "../../excel/visibility.js";
import { Button } from "../controls/button.js";
import { Message } from "../controls/message.js";
import type { Pane } from "../pane.js";
import { explain } from "../problem.js";
import { resume } from "../run/run.js";
import { JobList } from "./job-list.js";

interface Props {
  pane: Pane;
  /** The service may be another once the settings have been open. */
  inSettings: boolean;
}

/** Asks for a sign-in where the service needs one, and then says who is signed in. It is absent for other services. */
export function AccountBar({ pane, inSettings }: Props): JSX.Element | null {
  const session = useSession(inSettings);
  const [failure, setFailure] = useState<string>();
  if (!session?.offer) return null;

  async function signIn(): Promise<void> {
    setFailure(undefined);
    try {
      if (!(await session!.signIn())) return;
      if (pane.state.unfetched) await resume(pane);
      else if (!pane.state.task) pane.update({ ending: undefined });
    } catch (error) {
      setFailure(explain(error).message);
    }
  }

  const { username, isNeeded, serviceUrl } = session;
  const host = new URL(serviceUrl).host;
  if (username !== undefined) {
    return (
      <Card>
        <div class="row account-line">
          <p class="hint">Signed in as {username}</p>
          <Button look="link" disabled={pane.state.task !== undefined} onClick={() => session.signOut()}>
            Sign out
          </Button>
        </div>
        <JobList key={username} pane={pane} />
      </Card>
    );
  }
  return (
    <Card staysInView={isNeeded}>
      <div class="row account-line">
        <p role="status">
          {isNeeded ? "Sign in with your work account to use " : "Sign in to keep your jobs to yourself on "}
          {host}.
        </p>
        <Button look={isNeeded ? "primary" : undefined} onClick={signIn}>
          Sign in
        </Button>
      </div>
      {failure && (
        <Message tone="error" live>
          {failure}
        </Message>
      )}
    </Card>
  );
}

function Card({ staysInView, children }: { staysInView?: boolean; children: ComponentChildren }): JSX.Element {
  return (
    <section class={`account card compact stack ${staysInView ? "in-view" : ""}`} aria-label="Account">
      {children}
    </section>
  );
}

function useSession(inSettings: boolean): Session | undefined {
  // A new object for each change, so that the bar is drawn again.
  const [{ session }, setState] = useState<{ session?: Session }>({});
  useEffect(() => {
    if (inSettings) return;
    let isCurrent = true;
    const follow = (opened: Session | undefined): void => {
      if (!isCurrent) return;
      if (opened) opened.onChange = () => follow(opened);
      setState({ session: opened });
    };
    // Settings that cannot be read are explained where they are used.
    whenPaneShown()
      .then(openSession)
      .then(follow, () => follow(undefined));
    return () => void (isCurrent = false);
  }, [inSettings]);
  return session;
}
