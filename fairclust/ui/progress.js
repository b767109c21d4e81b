// Keeps a reader's ticks and guesses in this browser. Where it has no storage, they last until a reload.
const KEY = "fairclust-lessons";

export default function ({ data, setStateValue }) {
  try {
    const stored = data.replaces ? {} : JSON.parse(localStorage.getItem(KEY));
    const notes = { ...stored, ...data.notes };
    localStorage.setItem(KEY, JSON.stringify(notes));
    if (Object.keys(notes).length > Object.keys(data.notes).length) setStateValue("stored", notes);
  } catch (error) {
    console.warn("The lessons' progress cannot be kept.", error);
  }
}
