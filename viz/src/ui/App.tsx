// The whole page: the header, the chosen instance, the messages and the evaluator.

import { useEffect, useErrorBoundary, useLayoutEffect, useState } from "preact/hooks";
import type { Document } from "../document";
import { type Session, useSavedSession, useServedSession } from "../session";
import { NO_SETTINGS, readSettings, writeSettings } from "../settings";
import { baseName, useRemembered } from "../storage";
import { DARK, LIGHT, type Theme } from "../theme";
import { Evaluator } from "./Evaluator";
import { Header } from "./Header";
import { InstanceView, type View } from "./InstanceView";
import { Messages } from "./Messages";
import { Outcome } from "./Outcome";

export function App({ embedded }: { embedded: Document | null }) {
  const [failure] = useErrorBoundary();
  if (failure) {
    return (
      <div class="notice" role="alert">
        <h2>The viewer cannot show this result</h2>
        <p>{String(failure)}</p>
      </div>
    );
  }
  return embedded ? <Saved document={embedded} /> : <Served />;
}

function Saved({ document }: { document: Document }) {
  return <Page session={useSavedSession(document)} />;
}

function Served() {
  const session = useServedSession();
  return session ? <Page session={session} /> : <p class="notice">Connecting…</p>;
}

function Page({ session }: { session: Session }) {
  const { document: output, result, server, run } = session;
  const [theme, toggleTheme] = useTheme();
  const [settings, setSettings] = useRemembered(`relfind ${output.file}`, NO_SETTINGS, readSettings, writeSettings);
  const [view, setView] = useState<View>("graph");
  const start = { run, wanted: 0, time: 0 };
  const [stored, setPlace] = useState(start);
  const place = stored.run === run ? stored : start;
  useEffect(() => {
    document.title = `${baseName(output.file)} · relfind`;
  }, [output.file]);

  // The wanted instance may still be on its way, and the last one stays on show until then.
  const instances = result?.instances ?? [];
  const index = Math.min(place.wanted, instances.length - 1);
  const isHidden = index < 0 && Boolean(result?.hidden_instance);
  const instance = instances[index] ?? result?.hidden_instance;
  const goTo = (wanted: number) => {
    setPlace({ run, wanted, time: 0 });
    if (wanted >= instances.length) server?.next();
  };
  const messages = (
    <Messages diagnostics={[...output.diagnostics, ...(result?.diagnostics ?? [])]} core={result?.core} />
  );
  return (
    <>
      <Header session={session} index={index} onGoTo={goTo} theme={theme} onToggleTheme={toggleTheme} />
      {instance && output.model ? (
        <InstanceView
          key={`${run} ${index}`}
          {...{ instance, isHidden, theme, settings, view }}
          file={output.file}
          model={output.model}
          time={place.time}
          onTime={(time) => setPlace({ ...place, time })}
          onSettings={setSettings}
          onView={setView}
        >
          {messages}
        </InstanceView>
      ) : (
        <main class="outcome">
          <Outcome session={session} />
          {messages}
        </main>
      )}
      {server && (
        <Evaluator
          server={server}
          target={instance ? { instance: isHidden ? null : index, position: place.time } : undefined}
          isTrace={typeof instance?.loop === "number"}
          context={`${run} ${index}`}
        />
      )}
    </>
  );
}

/** The system's theme, until the user picks one. */
function useTheme(): [Theme, () => void] {
  const [system] = useState(() => matchMedia("(prefers-color-scheme: dark)"));
  const [isSystemDark, setSystemDark] = useState(system.matches);
  const [chosen, choose] = useRemembered<string>("relfind-theme", "", String, String);
  const theme = (chosen ? chosen === "dark" : isSystemDark) ? DARK : LIGHT;
  useLayoutEffect(() => {
    system.onchange = () => setSystemDark(system.matches);
    document.documentElement.dataset.theme = theme.name;
  }, [system, theme]);
  return [theme, () => choose(theme === DARK ? "light" : "dark")];
}
