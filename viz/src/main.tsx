// Starts the viewer on the document inside the page, or on the server that sent the page.

import { render } from "preact";
import { App } from "./ui/App";

const embedded = JSON.parse(document.getElementById("document")?.textContent ?? "null");
render(<App embedded={embedded} />, document.getElementById("app") ?? document.body);
