"""The Trade-off page: its charts fit the window, answer clicks, and save."""

import pytest
from playwright.sync_api import expect

# What is wrong with the charts' layout, in words. Plotly's own clipping hides text that leaves a chart.
FAULTS = """(mustBeInView) => {
  const faults = [];
  const box = (element) => element.getBoundingClientRect();
  const holds = (a, b) =>
    b.left >= a.left - 1 && b.right <= a.right + 1 && b.top >= a.top - 1 && b.bottom <= a.bottom + 1;
  const crosses = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const view = { left: 0, top: 0, right: innerWidth, bottom: mustBeInView ? innerHeight : Infinity };
  const charts = document.querySelectorAll(".js-plotly-plot");
  for (const chart of charts) {
    const plot = box(chart.querySelector(".nsewdrag"));
    if (!holds(view, box(chart))) faults.push("a chart is out of view");
    if (plot.height < 0.3 * innerHeight || plot.width < 250) faults.push(`a plot is ${plot.width} by ${plot.height}`);
    for (const text of chart.querySelectorAll(".legendtext, .annotation-text, .xtitle, .ytitle")) {
      if (!holds(box(chart), box(text))) faults.push(`${text.textContent} is cut off`);
      if (crosses(plot, box(text))) faults.push(`${text.textContent} lies on the plot`);
    }
  }
  return charts.length ? faults : ["there is no chart"];
}"""


def expect_to_fit(app, in_view):
    """Plotly redraws a moment after its box has changed."""

    def attempt():
        app.page.wait_for_timeout(400)
        assert app.page.evaluate(FAULTS, in_view) == []

    app.until(attempt)
    if in_view:
        for button in app.page.get_by_role("button", name="Save the chart as PNG").all():
            expect(button).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize(("theme", "query"), [("light", ""), ("dark", "?sample=main-street&k=2")])
def test_the_charts_fit_the_window(app, theme, query):
    """The second has notes on bounds that are off the chart."""
    app.page.emulate_media(color_scheme=theme)
    app.open(f"tradeoff{query}")
    for is_large in (False, True):
        if is_large:
            app.page.set_viewport_size({"width": 1920, "height": 1080})
            app.page.get_by_text("Large type").click()
            app.settle()
        for tab in ("Against α", "Against λ"):
            app.press(tab, "tab")
            for width, height in ((1920, 1080), (1280, 720)):
                app.page.set_viewport_size({"width": width, "height": height})
                expect_to_fit(app, in_view=True)


def test_the_charts_fit_a_phone(app):
    app.page.set_viewport_size({"width": 390, "height": 800})
    app.open("tradeoff?sample=main-street&k=2")
    expect_to_fit(app, in_view=True)
    app.press("Against λ", "tab")
    expect_to_fit(app, in_view=False)
    app.page.get_by_test_id("stExpandSidebarButton").click()
    app.page.get_by_text("Large type").click()
    app.settle()
    app.page.get_by_test_id("stSidebarCollapseButton").get_by_role("button").click()
    expect_to_fit(app, in_view=False)
    app.press("Against α", "tab")
    expect_to_fit(app, in_view=False)


def test_the_longest_names_can_be_read_in_the_sidebar(app):
    is_whole = "(element) => element.scrollWidth <= element.clientWidth"
    app.open("?sample=market-town&algorithm=greedy-kmedians")
    menu = app.page.get_by_role("combobox", name="Algorithm")
    expect(menu).to_have_value("Alg. 4: Greedy + k-medians")
    assert menu.evaluate(is_whole)
    app.press("Trade-off", "link")
    assert app.page.locator('[data-tag] [title="Alg. 4: Greedy + k-medians"]').evaluate(is_whole)


def test_saving_the_chart(app):
    app.open("tradeoff").page.locator(".scatterlayer").first.wait_for()
    for kind, parts in {
        "SVG": [b"<svg", b"Main street", "n = 30, k = 4, λ = 8".encode()],
        "PNG": [b"\x89PNG"],
        "CSV": [b"\xef\xbb\xbfalgorithm,", b",Main street,30,4,8\r\n"],
    }.items():
        with app.page.expect_download() as started:
            app.page.get_by_role("button", name=f"Save the chart as {kind}").click()
        content = started.value.path().read_bytes()
        assert started.value.suggested_filename == f"main-street-n30-k4-lambda8-tradeoff.{kind.lower()}"
        assert content.startswith(parts[0]) and all(part in content for part in parts)


def test_clicking_the_curve_shows_that_coalition(app):
    app.open("tradeoff?sample=main-street")
    filled_dots = app.page.locator(".scatterlayer .trace:has(.point)").nth(1)  # the hollow ones come first
    app.click_point(filled_dots.locator(".point").nth(2))
    expect(app.verdict).to_contain_text("These 10 people")


def test_pointing_at_the_chart_chooses_alpha_and_beta(app):
    area = app.open("tradeoff").page.locator(".nsewdrag").first
    app.click_point(area)
    for name in ("Size, α", "Gain, β"):
        expect(app.page.get_by_role("spinbutton", name=name)).not_to_have_value("1")


def test_finding_a_worst_case_and_opening_it(app):
    app.open("tradeoff?sample=transfers").press("Worst case", "tab")
    expect(app.page.get_by_role("combobox", name="Against")).to_have_value("Alg. 1: Line")
    app.page.get_by_role("button", name="Find a worst case").click()
    expect(app.page.get_by_text("meets the bound")).to_be_visible()
    app.enter("Gain, β", 50)
    expect(app.verdict).not_to_contain_text("Blocked")
    app.enter("Gain, β", 1)
    app.press("Open it in Explore")
    expect(app.page.get_by_role("combobox", name="Algorithm")).to_have_value("Alg. 1: Line")
    expect(app.verdict).to_contain_text("Blocked")
