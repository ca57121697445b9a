"""The statements that `lineabase statement` writes, beside the pages of their contracts and customers."""

from lineabase._portal.reader import Reader
from lineabase._portal.site import Document, Site
from lineabase._portal.words import phrase
from lineabase.reports._statement import StatementBook, to_html
from lineabase.reports.site.periods import add_months, last_day

# The month under way, and those whose invoices are still open. Earlier months keep their figures in the tables.
MONTHS = 3
# By the page's column and id, the month, and for a contract its agent and generator.
Documents = dict[tuple[object, ...], Document]


def write_statements(site: Site, reader: Reader) -> Documents:
    documents: Documents = {}
    for month in (add_months(reader.month, -back) for back in range(MONTHS)):
        if last_day(month) < reader.first_day:
            break
        book = StatementBook(reader.con, month, relations=reader.relations, is_simulated=site.is_simulated)
        ending, label = f"{month:%Y-%m}", phrase("open_statement")
        for agent, id in book.customers():
            if agent == reader.agent_id:
                page = to_html(book.of_customer(id, agent), "es")
                documents["customer_id", id, month] = site.attach("customer_id", id, f"{ending}.html", label, page)
        own = [parties for parties in book.contracts() if reader.agent_id in parties[1:]]
        for id, agent, generator in own:
            # A contract that was assigned within the month has a statement for each pair of parties.
            pairs = [parties[1:] for parties in own if parties[0] == id]
            name = f"{ending}_{pairs.index((agent, generator)) + 1}.html" if pairs[1:] else f"{ending}.html"
            page = to_html(book.of_contract(id, agent, generator), "es")
            documents["contract_id", id, month, agent, generator] = site.attach("contract_id", id, name, label, page)
    return documents
