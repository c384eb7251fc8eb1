import assert from "node:assert/strict";

/** Works the pane in a tab as a user would, by the words on its controls. */
export function drive(tab) {
  const { page, frame } = tab;
  const sent = [];
  page.on("request", (request) => request.url().endsWith("/api/evaluate") && sent.push(request));
  const button = (name) => frame.getByRole("button", { name, exact: true });
  const field = (label) => frame.getByLabel(label, { exact: true });
  // A task shows its Cancel button before the click that starts it returns.
  const idle = () => frame.locator(".run-bar").getByRole("button", { name: "Cancel" }).waitFor({ state: "detached" });
  /** Opens the folds that a control is in, as a user would who looked for it. */
  const reveal = (control) =>
    control.evaluate((element) => {
      for (let fold = element; (fold = fold.parentElement.closest("details"));) fold.open = true;
    });
  const click = async (name) => {
    await reveal(frame.getByRole("button", { name, exact: true, includeHidden: true }).first());
    await button(name).click();
  };
  const press = async (name) => {
    await click(name);
    await idle();
  };
  return {
    ...tab,
    button,
    field,
    idle,
    reveal,
    click,
    press,
    /** The evaluation requests that the page has sent. */
    sent: () => sent.map((request) => request.postDataJSON()),
    /** The service's answer to what an action asks. */
    async result(action) {
      const [response] = await Promise.all([page.waitForResponse("**/api/evaluate"), action()]);
      return response.json();
    },
    choose: async (label, value) => {
      await reveal(field(label));
      await field(label).selectOption(value);
      await idle();
    },
    unfold: (title) => frame.locator("summary", { hasText: title }).first().click(),
    /** Runs, and fails with the pane's own message if that goes wrong. */
    async run() {
      await press("Run");
      assert.deepEqual(await frame.getByRole("alert").allInnerTexts(), []);
    },
    error: () => frame.getByRole("alert").innerText(),
    /** What the last task said as it ended. */
    said: async () => (await frame.locator(".run-bar .message").allInnerTexts()).join(),
    source: () => frame.locator(".source").first().innerText(),
    report: () => frame.getByRole("region", { name: "Report", exact: true }).innerText(),
    async chooseFile(file, buttonName = "Choose a file") {
      const [chooser] = await Promise.all([page.waitForEvent("filechooser"), click(buttonName)]);
      await chooser.setFiles(file);
      await idle();
    },
  };
}
