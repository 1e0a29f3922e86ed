// The legend, in which each sig, field and witness also has its setting.

import type { ComponentChildren } from "preact";
import { plural } from "../collections";
import type { Sig } from "../document";
import type { Catalog, Relation } from "../graph/catalog";
import { isConstant } from "../graph/defaults";
import type { Plan } from "../graph/plan";
import type { Look } from "../graph/scene";
import { FIELD_MODES, type Settings, SIG_MODES } from "../settings";
import type { Theme } from "../theme";
import { Choice } from "./Choice";

interface Props {
  plan: Plan;
  implied: Map<string, number> | undefined;
  looks: Map<string, Look> | undefined;
  dense: Set<string>;
  theme: Theme;
  onSettings(settings: Settings): void;
}

export function Legend(props: Props) {
  const { catalog, settings } = props.plan;
  const sigs = [...sigTree(catalog, undefined), ...catalog.model.sigs.filter(({ kind }) => kind === "subset")];
  const isMainSig = (sig: Sig) => !catalog.isHelper(sig) && catalog.atomsOf(sig.name).length > 0;
  const isMainRelation = (relation: Relation) => {
    const isIdleOrder =
      relation.kind === "order" && !props.looks?.has(relation.name) && !settings.fields.has(relation.name);
    return !relation.isHelper && !isIdleOrder && relation.states.some((tuples) => tuples.length > 0);
  };
  const sigRows = (list: Sig[]) => list.map((sig) => <SigRow key={sig.name} {...props} sig={sig} />);
  const rows = (list: Relation[]) => list.map((one) => <RelationRow key={one.name} {...props} relation={one} />);
  const main = catalog.relations.filter(isMainRelation);
  const rest = [
    ...sigRows(sigs.filter((sig) => !isMainSig(sig))),
    ...rows(catalog.relations.filter((relation) => !isMainRelation(relation))),
  ];
  return (
    <div class="legend">
      <Group title="Sigs">{sigRows(sigs.filter(isMainSig))}</Group>
      <Group title="Fields">{rows(main.filter(({ kind }) => kind !== "witness"))}</Group>
      <Group title="Witnesses">{rows(main.filter(({ kind }) => kind === "witness"))}</Group>
      {rest.length > 0 && (
        <details>
          <summary>{`Not drawn (${rest.length})`}</summary>
          <ul>{rest}</ul>
        </details>
      )}
    </div>
  );
}

/** Parents before their children. An enum stands for its members. */
function sigTree(catalog: Catalog, parent: string | undefined): Sig[] {
  return catalog
    .childrenOf(parent)
    .flatMap((sig) => [sig, ...(isConstant(catalog, sig) ? [] : sigTree(catalog, sig.name))]);
}

function Group({ title, children }: { title: string; children: ComponentChildren[] }) {
  if (children.length === 0) return null;
  return (
    <section>
      <h2>{title}</h2>
      <ul>{children}</ul>
    </section>
  );
}

const PROJECTED = "projected";

function SigRow({ plan, theme, onSettings, sig }: Props & { sig: Sig }) {
  const { catalog, settings } = plan;
  const isSubset = sig.kind === "subset";
  const isProjected = plan.axes.some((axis) => axis.sig === sig.name);
  const mode = isProjected ? PROJECTED : plan.sigMode(sig);
  const count = catalog.atomsOf(sig.name).length;
  const lineage = catalog.lineage(sig);
  const followsAxis = !isProjected && plan.axes.some((axis) => axis.sig === lineage.at(-1)?.name);
  const modes = isSubset ? (["shown", "hidden"] as const) : SIG_MODES;
  const change = (chosen: typeof mode) => {
    const project = new Map(settings.project);
    if (isProjected || chosen === PROJECTED) project.set(sig.name, chosen === PROJECTED);
    const sigs = chosen === PROJECTED ? settings.sigs : new Map(settings.sigs).set(sig.name, chosen);
    onSettings({ ...settings, project, sigs });
  };
  const { fill, line } = theme.tint(plan.sigColour(sig));
  const hasOwnNodes = mode !== "text" && catalog.atomsOf(sig.name).some((atom) => catalog.sigOf(atom) === sig);
  return (
    <li class={mode === "hidden" ? "off" : ""} style={{ paddingLeft: `${(lineage.length - 1) * 10}px` }}>
      <span
        class={`key ${isSubset ? "badge" : mode === "text" ? "attribute" : ""}`}
        style={hasOwnNodes ? { background: fill, borderColor: line } : {}}
      />
      <span class="name" title={`${sig.name}: ${plural(count, "atom")}`}>
        {catalog.shortName(sig.name)} <small>{count}</small>
      </span>
      {!followsAxis && (
        <Choice<typeof mode>
          label={`Show ${sig.name} as`}
          value={mode}
          options={sig.kind === "top" ? [...modes, PROJECTED] : modes}
          names={{ shown: isSubset ? "badges" : "nodes", text: "text", hidden: "hidden", projected: "projected" }}
          onChange={change}
        />
      )}
    </li>
  );
}

function RelationRow({ plan, implied, looks, dense, theme, onSettings, relation }: Props & { relation: Relation }) {
  const { catalog, settings } = plan;
  const { name, label, kind, owner = "" } = relation;
  const mode = plan.fieldMode(relation);
  const left = implied?.get(name);
  const hasNamesake = catalog.relations.some((other) => other !== relation && other.label === label && !other.isHelper);
  const sig = catalog.shortName(owner);
  const look = looks?.get(name) ?? "none";
  return (
    <li class={mode === "hidden" ? "off" : ""}>
      <span class={`key ${look} ${kind}`} style={{ color: theme.tint(plan.fieldColour(relation)).line }} />
      <span class="name" title={name}>
        {kind === "order" ? `order of ${sig}` : kind === "field" && hasNamesake ? `${sig}.${label}` : label}
        {left && "⁺"}
      </span>
      <Choice
        label={`Show ${name} as`}
        value={mode}
        options={FIELD_MODES}
        names={{ reduced: "auto", edges: "all edges", attribute: "attribute", hidden: "hidden" }}
        onChange={(chosen) => onSettings({ ...settings, fields: new Map(settings.fields).set(name, chosen) })}
      />
      {left && <small class="aside">{`${left} implied edges not drawn`}</small>}
      {dense.has(name) && <small class="aside">dense: written inside the nodes</small>}
    </li>
  );
}
