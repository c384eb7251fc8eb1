import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { hasEnded, type JobStatus } from "../../../shared/batch/job-status.js";
import { listJobs } from "../../engine/index.js";
import { Button } from "../controls/button.js";
import { Fold } from "../controls/fold.js";
import { Message } from "../controls/message.js";
import type { Pane } from "../pane.js";
import { explain } from "../problem.js";
import { actionsFor, describeJob } from "./job-actions.js";

const REFRESH_MILLISECONDS = 3000;

/** The user's jobs on the service, from any device. The service is asked only while the list is open. */
export function JobList({ pane }: { pane: Pane }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <Fold title="Your jobs" onToggle={setOpen}>
      {isOpen && <Jobs pane={pane} />}
    </Fold>
  );
}

function Jobs({ pane }: { pane: Pane }): JSX.Element {
  const [{ jobs, failure }, setList] = useState<{ jobs?: JobStatus[]; failure?: string }>({});
  const isBusy = pane.state.task !== undefined;
  useEffect(() => {
    const closing = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const refresh = async (): Promise<void> => {
      try {
        // The pane withdraws each of its own jobs once it has the report, so those are not worth showing.
        const kept = (await listJobs(closing.signal)).filter(({ status }) => status !== "cancelled");
        closing.signal.throwIfAborted();
        setList({ jobs: kept });
        if (isBusy || !kept.every(hasEnded)) timer = setTimeout(refresh, REFRESH_MILLISECONDS);
      } catch (error) {
        if (!closing.signal.aborted) setList({ failure: explain(error).message });
      }
    };
    void refresh();
    return () => {
      closing.abort();
      clearTimeout(timer);
    };
  }, [isBusy]);

  if (failure) return <Message tone="error">{failure}</Message>;
  if (!jobs) return <p class="hint">Asking the service…</p>;
  if (jobs.length === 0)
    return <p class="hint">You have no jobs on the service. Long runs and batch runs show here.</p>;
  return (
    <ul class="jobs stack">
      {jobs.map((job) => (
        <li key={job.id}>
          <p>{describeJob(job)}</p>
          <p class="hint">{stateOf(job, pane.inExcel)}</p>
          <div class="row">
            {actionsFor(job, pane).map(({ label, run }) => (
              <Button key={label} look="link" disabled={isBusy} onClick={run}>
                {label}
              </Button>
            ))}
          </div>
        </li>
      ))}
    </ul>
  );
}

function stateOf({ id, kind, status, stage, progress, error, expiresAt }: JobStatus, inExcel: boolean): string {
  if (status === "failed") return `Failed. ${error?.message ?? ""}`;
  if (status !== "succeeded") return status === "running" ? `${stage} (${Math.floor(100 * progress)}%)` : stage;
  const done = `Done, and kept until ${new Date(expiresAt!).toLocaleDateString(undefined, { dateStyle: "medium" })}.`;
  return kind === "batch" && inExcel ? `${done} To fetch it, run: counterprice batch wait ${id}` : done;
}
