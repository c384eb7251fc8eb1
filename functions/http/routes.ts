import { app, type HttpMethod } from "@azure/functions";
import { solveDirectly } from "./evaluate.js";
import { health } from "./health.js";
import { answeringErrors, type Handler } from "./responses.js";
import { staticFile } from "./static-files.js";

export function registerRoutes(): void {
  keyed("evaluate", "POST", "api/evaluate", solveDirectly({ comparing: false }));
  keyed("compare", "POST", "api/compare", solveDirectly({ comparing: true }));

  open("health", "api/health", health);
  // Azure tries routes in the order of their functions' names, so the catch-all's name must sort last.
  open("web", "{*path}", staticFile);
}

function keyed(name: string, method: HttpMethod, route: string, handler: Handler): void {
  app.http(name, { methods: [method], route, authLevel: "function", handler: answeringErrors(handler) });
}

function open(name: string, route: string, handler: Handler): void {
  app.http(name, { methods: ["GET", "HEAD"], route, authLevel: "anonymous", handler: answeringErrors(handler) });
}
