import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait


class Page:
    def __init__(self, driver):
        self.driver = driver

    def open(self, file):
        # By way of another page, since a report may be written again under the same name.
        self.driver.get("about:blank")
        self.driver.get(file.as_uri())
        WebDriverWait(self.driver, 30).until(lambda _: self.all("#results tr"))

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def text(self, selector):
        return self.all(selector)[0].text

    def table(self, name):
        rows = "[...document.getElementById(arguments[0]).rows]"
        return self.driver.execute_script(f"return {rows}.map(row => [...row.cells].map(c => c.textContent))", name)

    def click(self, label):
        self.driver.find_element("xpath", f"//nav//*[normalize-space(text())='{label}']").click()

    def after_drawing(self, expression):
        wait = "requestAnimationFrame(() => requestAnimationFrame(() => arguments[0](%s)))"
        return self.driver.execute_async_script("const view = document.getElementById('view');" + wait % expression)

    def picture(self):
        return hash(self.after_drawing("view.toDataURL()"))

    def pixels_of(self, color):
        pixels = "new Uint32Array(view.getContext('2d').getImageData(0, 0, view.width, view.height).data.buffer)"
        return self.after_drawing(f"{pixels}.filter(pixel => pixel === Raster.pixelOf({color})).length")


@pytest.fixture(scope="session")
def browser():
    programs = [shutil.which("chromium"), shutil.which("chromedriver")]
    if not all(programs):
        pytest.fail("chromium and chromedriver are needed: tools/setup test installs them")
    options = webdriver.ChromeOptions()
    options.binary_location = programs[0]
    # Its sandbox refuses to run as root. No name resolves, so a page that needed the network would log an error.
    for argument in ("--headless", "--no-sandbox", "--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND"):
        options.add_argument(argument)
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(options, webdriver.ChromeService(programs[1])) as driver:
        driver.set_window_size(1280, 860)
        yield driver


@pytest.fixture
def page(browser):
    """Every test that uses a page also checks that it logged no error and fetched nothing."""
    yield Page(browser)
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
