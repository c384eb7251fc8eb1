/** The build gathers imported style sheets into pane.css. */
declare module "*.css";
