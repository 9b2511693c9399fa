// Stands in for your own system: replace these two functions with calls to it.
const orders = [
  {
    number: 'SO123456',
    customer: 'Example Hardware',
    status: 'Picking',
    total: '€1,240.00',
    lines: [
      { item: 'Hex bolt M8', quantity: 400 },
      { item: 'Washer 8 mm', quantity: 800 },
    ],
  },
];

export async function findOrder(number) {
  return orders.find((order) => order.number === number.toUpperCase());
}

export async function expedite(number, by) {
  const order = await findOrder(number);
  if (!order) throw new Error(`There is no order ${number}`);
  return { ...order, expeditedBy: by };
}
