// What outlasts a change of page. Streamlit loads a component's modules afresh for each, so the window holds it.
export const tab = (globalThis.fairclust ??= { page: Math.random().toString(36).slice(2), number: 0, boards: {} });

// A proxy may serve the app in a folder that the server knows nothing of, so its routes are asked below the page.
export const belowPage = (route) => `${location.origin}${location.pathname.replace(/\/$/, "")}/${route}`;
