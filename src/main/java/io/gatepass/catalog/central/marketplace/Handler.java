package io.gatepass.catalog.central.marketplace;

/** The work on one kind of resource. Each method looks at how things stand, and may be repeated at any point. */
interface Handler {
    /** Takes the next step for a resource that is not being deleted. What it waits for wakes it again. */
    void advance(Item item);

    /** Has the core remove what the gateway holds for it, and says whether that is done. Does not call Central. */
    boolean withdraw(Entry entry, String reason);
}
