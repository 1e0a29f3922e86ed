// Where results come from: a saved document, or the server that solves the model.

import { useEffect, useState } from "preact/hooks";
import type { Command, CommandName, Document } from "./document";

export interface Query {
  expression: string;
  /** `null` is the instance that overflow hides. */
  instance: number | null;
  position: number;
}

export interface Answer {
  text: string;
  isError: boolean;
}

/** What only a server can do. */
export interface Server {
  isConnected: boolean;
  /** What it is busy with. */
  activity: string | null;
  canNext: boolean;
  next(): void;
  stop(): void;
  rerun(): void;
  /** Runs again, and looks for the constraints that are to blame. */
  explain(): void;
  evaluate(query: Query): Promise<Answer>;
}

export interface Session {
  document: Document;
  commands: CommandName[];
  selected: number;
  /** Changes whenever the instances are replaced, and not merely added to. */
  run: number;
  result: Command | undefined;
  select(index: number): void;
  server?: Server;
}

export function useSavedSession(document: Document): Session {
  const { commands } = document;
  const [selected, select] = useState(() => {
    const found = commands.filter(({ instances }) => instances.length > 0);
    const first = found.find((command) => command.as_expected === false) ?? found[0];
    return first ? commands.indexOf(first) : 0;
  });
  return { document, commands, selected, run: selected, result: commands[selected], select };
}

/** The body of `GET /api/state`. Its document has the selected command alone. */
interface Snapshot {
  version: number;
  run: number;
  commands: CommandName[];
  selected: number;
  activity: string | null;
  can_next: boolean;
  document: Document;
}

const RETRY_MS = 1000;

/** `undefined` until the server has first answered. */
export function useServedSession(): Session | undefined {
  const [snapshot, setSnapshot] = useState<Snapshot>();
  const [isConnected, setConnected] = useState(true);
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout>;
    // The server holds each request until it has something newer than `since`.
    const follow = async (since: number) => {
      try {
        const response = await fetch(`/api/state?since=${since}`);
        const fresh: Snapshot | undefined = response.status === 204 ? undefined : await response.json();
        if (fresh) setSnapshot(fresh);
        setConnected(true);
        timer = setTimeout(() => follow(fresh?.version ?? since), 30);
      } catch {
        setConnected(false);
        timer = setTimeout(() => follow(0), RETRY_MS);
      }
    };
    follow(0);
    return () => clearTimeout(timer);
  }, []);
  if (!snapshot) return undefined;

  const { document, commands, selected, run, activity } = snapshot;
  const send = (path: string, body: object) => void post(path, body).catch(() => setConnected(false));
  const select = (command: number) => send("run", { command });
  const server: Server = {
    isConnected,
    activity,
    canNext: isConnected && snapshot.can_next,
    next: () => send("next", {}),
    stop: () => send("stop", {}),
    rerun: () => select(selected),
    explain: () => send("run", { command: selected, core: true }),
    evaluate: async (query) => {
      const response = await post("evaluate", { ...query, run }).catch(() => undefined);
      if (!response) return { text: "The server has stopped.", isError: true };
      return { text: await response.text(), isError: !response.ok };
    },
  };
  return { document, commands, selected, run, result: document.commands[0], select, server };
}

function post(path: string, body: object): Promise<Response> {
  const headers = { "Content-Type": "application/json" };
  return fetch(`/api/${path}`, { method: "POST", headers, body: JSON.stringify(body) });
}
