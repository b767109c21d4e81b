"""What is wrong with the layout of the picture and its verdict, in words."""

_FAULTS = """(board, leastShare) => {
  const faults = [];
  const canvas = board.querySelector("canvas");
  const words = board.querySelector(".verdict:not([hidden]), .step:not([hidden])");
  for (const [name, part] of Object.entries({ picture: canvas, verdict: words })) {
    const { left, top, right, bottom } = part.getBoundingClientRect();
    if (left < 0 || top < 0 || right > innerWidth + 1 || bottom > innerHeight + 1) faults.push(`the ${name} is cut`);
  }
  if (words.scrollHeight > words.clientHeight + 2) faults.push("the verdict's words overflow");
  const share = canvas.getBoundingClientRect().height / innerHeight;
  if (share < leastShare) faults.push(`the picture has ${share} of the height`);
  return faults;
}"""


def layout_faults(app, least_share=0.6):
    app.page.get_by_test_id("stMain").evaluate("(main) => main.scrollTo(0, 0)")
    app.page.wait_for_timeout(100)  # the words are fitted a frame after their box has changed
    return app.board.evaluate(_FAULTS, least_share)
