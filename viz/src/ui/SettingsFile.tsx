// Saves the settings to a file, loads them from one, and resets them.

import { useRef, useState } from "preact/hooks";
import { NO_SETTINGS, readSettings, type Settings, writeSettings } from "../settings";
import { download, savedName } from "../storage";

interface Props {
  file: string;
  settings: Settings;
  onSettings(settings: Settings): void;
}

export function SettingsFile({ file, settings, onSettings }: Props) {
  const [problem, setProblem] = useState("");
  const picker = useRef<HTMLInputElement>(null);
  const save = () => download(savedName(file, ".view.json"), "application/json", writeSettings(settings));
  const apply = (next: Settings) => {
    onSettings(next);
    setProblem("");
  };
  const load = async (input: HTMLInputElement) => {
    const chosen = input.files?.[0];
    if (!chosen) return;
    try {
      apply(readSettings(await chosen.text()));
    } catch (error) {
      setProblem(`${chosen.name} was not loaded: ${error instanceof Error ? error.message : error}`);
    }
    // Otherwise choosing the same file again would raise no event.
    input.value = "";
  };
  return (
    <div class="settings">
      <h2>Settings</h2>
      <button type="button" aria-label="Save settings" onClick={save}>
        Save
      </button>
      <button type="button" aria-label="Load settings" onClick={() => picker.current?.click()}>
        Load
      </button>
      <button type="button" aria-label="Reset settings" onClick={() => apply(NO_SETTINGS)}>
        Reset
      </button>
      <input type="file" accept=".json" hidden ref={picker} onChange={(event) => load(event.currentTarget)} />
      {problem && <p role="alert">{problem}</p>}
    </div>
  );
}
